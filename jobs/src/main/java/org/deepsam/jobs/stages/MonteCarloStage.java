package org.deepsam.jobs.stages;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.deepsam.common.Progress;
import org.deepsam.jobs.config.DataBlock;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.host.Host;
import org.deepsam.jobs.report.EstimateSections;
import org.deepsam.jobs.report.PosteriorSections;
import org.deepsam.jobs.run.Run;
import org.deepsam.jobs.run.StageFolder;
import org.deepsam.simulation.simulator.Solved;
import org.deepsam.simulation.storage.Checksum;
import org.deepsam.simulation.storage.Json;
import org.deepsam.simulation.sweep.SweepTable;
import org.deepsam.surrogate.estimation.Estimate;
import org.deepsam.surrogate.montecarlo.MonteCarlo;
import org.deepsam.surrogate.montecarlo.MonteCarloResult;
import org.deepsam.surrogate.montecarlo.PosteriorMonteCarlo;
import org.deepsam.surrogate.posterior.Posterior;

/** Runs a Monte Carlo at the estimate, and publishes it with its chapter of the report. */
public final class MonteCarloStage {
  /** The stage's fields in {@code run.json}. */
  record Summary(int replications, int failed) {}

  private MonteCarloStage() {}

  public static MonteCarloResult run(
      Run run, Job job, Host host, Upstream upstream, Estimate estimate, int replications) {
    DataBlock data = job.data();
    SweepTable table = upstream.sweep().table();
    MonteCarlo.Order order =
        new MonteCarlo.Order(
            upstream.solved().solution(),
            job.engine(),
            table.plan(),
            table.moments(),
            upstream.surrogate(),
            job.requireEstimable(),
            data == null ? null : data.method(),
            estimate.point());
    return publish(
        run,
        upstream.solved(),
        EstimateSections.verdict(estimate),
        EstimateStage.withSlowShocks(
            job,
            data != null && data.method().prewhitened()
                ? Checksum.fingerprint(order, replications, UnboundedEstimates.BOUNDED)
                : Checksum.fingerprint(order, replications)),
        progress ->
            MonteCarloResult.of(
                job.economy().bounds().names(),
                order.truth(),
                MonteCarlo.run(
                    order, upstream.economy(), replications, host.spark().get(), progress)));
  }

  /** At the posterior mean. */
  public static MonteCarloResult run(
      Run run,
      Job job,
      Host host,
      StoredSolution stored,
      Solved solved,
      Posterior posterior,
      int replications) {
    PosteriorMonteCarlo.Order order =
        new PosteriorMonteCarlo.Order(
            stored.solution(),
            job.engine(),
            job.observations(),
            job.requireLikelihood().priors(),
            posterior.point(),
            job.training().seed());
    return publish(
        run,
        stored,
        PosteriorSections.verdict(posterior),
        Checksum.fingerprint(order, replications),
        progress -> {
          run.console()
              .note(
                  "montecarlo: "
                      + replications
                      + " samples, each of which takes about as long as the estimate");
          return MonteCarloResult.of(
              List.copyOf(posterior.parameters().keySet()),
              order.truth(),
              PosteriorMonteCarlo.run(order, solved, replications, host.spark().get(), progress));
        });
  }

  private static MonteCarloResult publish(
      Run run,
      StoredSolution solved,
      String verdict,
      String inputs,
      Function<Progress, MonteCarloResult> study) {
    Run.StageLog log = run.begin("montecarlo");
    StageFolder folder = run.directory().stage("montecarlo", inputs);
    Optional<MonteCarloResult> stored = log.reuse(folder, MonteCarloResult.class, result -> true);
    MonteCarloResult result =
        stored.orElseGet(
            () -> {
              MonteCarloResult fresh = study.apply(log.progress());
              folder.commit(fresh);
              return fresh;
            });
    result.warnings().forEach(run::warn);
    Chapters.publish(
        run,
        solved,
        "montecarlo",
        verdict,
        result.warnings(),
        List.of(EstimateSections.monteCarlo(result)),
        Map.of("montecarlo.json", Json.pretty(result)));
    log.end(folder.path(), stored.isPresent(), new Summary(result.replications(), result.failed()));
    return result;
  }
}
