package org.deepsam.jobs.stages;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.deepsam.common.Lazy;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.host.Host;
import org.deepsam.jobs.report.EstimateSections;
import org.deepsam.jobs.report.PosteriorSections;
import org.deepsam.jobs.report.SolutionSections;
import org.deepsam.jobs.run.History;
import org.deepsam.jobs.run.Run;
import org.deepsam.jobs.run.StageFolder;
import org.deepsam.simulation.filter.Likelihood;
import org.deepsam.simulation.simulator.Solved;
import org.deepsam.simulation.storage.Checksum;
import org.deepsam.simulation.storage.Folder;
import org.deepsam.simulation.storage.Json;
import org.deepsam.simulation.sweep.ParquetRows;
import org.deepsam.simulation.sweep.SweepRow;
import org.deepsam.solver.economy.Signature;
import org.deepsam.surrogate.posterior.Draws;
import org.deepsam.surrogate.posterior.ImportanceSampler;
import org.deepsam.surrogate.posterior.Mode;
import org.deepsam.surrogate.posterior.ModeSearch;
import org.deepsam.surrogate.posterior.Posterior;
import org.deepsam.surrogate.posterior.Prior;
import org.deepsam.surrogate.posterior.SparkLikelihood;

/**
 * Finds the mode and samples the posterior, then publishes it. Each round is stored, so that a run
 * can resume.
 */
public final class PosteriorStage {
  private static final String DRAWS = "draws.parquet";

  /**
   * The stage's stored result.
   *
   * @param checksum of the Parquet file
   */
  public record Result(Posterior posterior, Draws draws, String checksum) {}

  /** The stage's fields in {@code run.json}. */
  record Summary(boolean trusted, double logMarginalLikelihood, double effectiveDraws) {}

  /** A finished part of the work, which counts only for the same inputs. */
  private record Part(String inputs, JsonNode value, String checksum) {}

  private PosteriorStage() {}

  public static Result run(
      Run run, Job job, Host host, StoredSolution stored, Solved solved, Likelihood likelihood) {
    Run.StageLog log = run.begin(Fingerprints.ESTIMATE);
    StageFolder folder =
        run.directory()
            .stage(
                "posterior",
                Checksum.fingerprint(
                    stored.solution(),
                    Signature.ofObservables(job.economy()),
                    likelihood.data(),
                    job.requireLikelihood().priors(),
                    job.training().seed(),
                    job.engine().equals("reference")));
    Optional<Result> earlier =
        log.reuse(
            folder,
            Result.class,
            result -> folder.folder().readVerified(DRAWS, result.checksum).isPresent());
    Result result =
        earlier.orElseGet(
            () ->
                sample(
                    run,
                    job,
                    host,
                    new SparkLikelihood.Order(stored.solution(), job.engine(), likelihood.data()),
                    solved,
                    likelihood,
                    folder));
    result.posterior.warnings().forEach(run::warn);
    double[] point = likelihood.ofModel(result.posterior.point());
    solved
        .accuracyAt(point, job.training().seed())
        .ifPresent(accuracy -> accuracy.caveats(List.of()).forEach(run::warn));
    Posterior posterior = result.posterior.withWarningsAfter(run.warnings());
    History history = History.append(run, folder.path(), stored.engine(), posterior);
    Chapters.publish(
        run,
        stored,
        Fingerprints.ESTIMATE,
        PosteriorSections.verdict(posterior),
        posterior.warnings(),
        List.of(
            PosteriorSections.parameters(posterior, result.draws),
            SolutionSections.steadyState(job.economy(), solved.steadyStateAt(point)),
            EstimateSections.history(history)),
        Map.of("estimate.json", Json.pretty(posterior)));
    log.end(
        folder.path(),
        earlier.isPresent(),
        new Summary(
            posterior.trusted(), posterior.logMarginalLikelihood(), posterior.effectiveDraws()));
    return new Result(posterior, result.draws, result.checksum);
  }

  private static Result sample(
      Run run,
      Job job,
      Host host,
      SparkLikelihood.Order order,
      Solved solved,
      Likelihood likelihood,
      StageFolder stage) {
    List<Prior> priors = job.requireLikelihood().priors();
    long seed = job.training().seed();
    Folder folder = stage.folder();
    host.spark().start();
    run.console().note("estimate: finding the mode");
    List<Mode> modes =
        List.of(
            once(
                folder,
                "modes",
                stage.path(),
                Mode[].class,
                () ->
                    ModeSearch.of(likelihood, priors, seed, run.console().progress("mode"))
                        .toArray(Mode[]::new)));
    run.console()
        .note(
            "estimate: sampling around the mode"
                + likelihood.bounds().locate(modes.get(0).point())
                + (folder.read("_round-0.json").isPresent() ? ", resuming" : ""));
    Lazy<SparkLikelihood> executors =
        Lazy.of(() -> new SparkLikelihood(host.spark().get(), order, solved));
    ImportanceSampler.Sampled sampled =
        ImportanceSampler.run(
            priors,
            modes,
            ImportanceSampler.EFFECTIVE_DRAWS,
            seed,
            (round, points) -> {
              run.requireLease();
              return once(
                  folder,
                  "round-" + round,
                  Checksum.fingerprint(points),
                  double[].class,
                  () -> executors.get().at(round, points));
            },
            run.console().progress("estimate"));
    Draws draws = sampled.draws();
    List<SweepRow> rows =
        IntStream.range(0, draws.weights().length)
            .mapToObj(
                k -> {
                  double value = sampled.logLikelihoods()[k];
                  return new SweepRow(
                      k,
                      draws.points()[k],
                      new double[] {
                        Double.isFinite(value) ? value : Double.NaN, draws.weights()[k]
                      },
                      Double.isFinite(value) ? "ok" : "failed");
                })
            .toList();
    Result result =
        new Result(
            Posterior.of(
                order.solution().methodName(),
                likelihood,
                priors,
                modes,
                sampled,
                stage.path() + "/" + DRAWS),
            draws,
            folder.write(
                DRAWS,
                ParquetRows.withColumns(
                    likelihood.bounds().names(), List.of("log_likelihood", "weight"), rows)));
    stage.commit(result);
    return result;
  }

  private static <T> T once(
      Folder folder, String name, String inputs, Class<T> type, Supplier<T> work) {
    String file = "_" + name + ".json";
    return folder
        .read(file)
        .flatMap(bytes -> Json.tryRead(bytes, Part.class))
        .filter(part -> inputs.equals(part.inputs))
        .flatMap(
            part ->
                Json.tryRead(Json.bytes(part.value), type)
                    .filter(value -> Checksum.fingerprint(List.of(value)).equals(part.checksum)))
        .orElseGet(
            () -> {
              T value = work.get();
              folder.write(
                  file,
                  Json.bytes(
                      new Part(inputs, Json.tree(value), Checksum.fingerprint(List.of(value)))));
              return value;
            });
  }
}
