package org.deepsam.jobs.stages;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.deepsam.common.Lazy;
import org.deepsam.common.Parallel;
import org.deepsam.common.Text;
import org.deepsam.jobs.config.DataBlock;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.report.EstimateSections;
import org.deepsam.jobs.report.Landscape;
import org.deepsam.jobs.report.SampleSection;
import org.deepsam.jobs.report.Section;
import org.deepsam.jobs.report.SolutionSections;
import org.deepsam.jobs.run.History;
import org.deepsam.jobs.run.Run;
import org.deepsam.jobs.run.StageFolder;
import org.deepsam.simulation.moments.Moment;
import org.deepsam.simulation.simulator.LocalAccuracy;
import org.deepsam.simulation.storage.Checksum;
import org.deepsam.simulation.storage.Json;
import org.deepsam.solver.economy.ParameterBounds;
import org.deepsam.surrogate.estimation.Caveats;
import org.deepsam.surrogate.estimation.Estimate;
import org.deepsam.surrogate.estimation.Estimator;
import org.deepsam.surrogate.estimation.Objective;
import org.deepsam.surrogate.estimation.SimulatedMoments;
import org.deepsam.surrogate.estimation.Targets;

/**
 * Estimates, then publishes the estimate, its place in the history, and its chapter of the report.
 */
public final class EstimateStage {
  /** The stage's fields in {@code run.json}. */
  record Summary(double objective) {}

  private static final double SMALL_BESIDE_SE = 0.25;

  private EstimateStage() {}

  public static Estimate run(Run run, Job job, Objective objective, Upstream upstream) {
    Run.StageLog log = run.begin("estimate");
    ParameterBounds bounds = job.economy().bounds();
    SimulatedMoments model = upstream.moments(objective);
    model.caveats().forEach(run::warn);
    Supplier<Estimate> estimating =
        () -> new Estimator(bounds, objective, model).estimate(job.training().seed());
    String inputs =
        withSlowShocks(
            job,
            Checksum.fingerprint(
                upstream.sweep().folder().path(), job.sweep().surrogateTraining(), objective));
    StageFolder plain = run.directory().stage("estimate", inputs);
    StageFolder bounded =
        run.directory().stage("estimate", Checksum.fingerprint(inputs, UnboundedEstimates.BOUNDED));
    StageFolder folder =
        objective.targets().influences() == null
                || (!bounded.wasCommitted() && UnboundedEstimates.holds(plain, estimating))
            ? plain
            : bounded;
    Optional<Estimate> stored = log.reuse(folder, Estimate.class, estimate -> true);
    Estimate own =
        stored.orElseGet(
            () -> {
              Estimate fresh = estimating.get();
              folder.commit(fresh);
              return fresh;
            });
    Caveats.unreportedMisfit(own, objective.targets()).ifPresent(run::warn);
    double[] point = own.point();
    Landscape landscape = new Landscape(bounds, objective, model, own);
    Lazy<Optional<LocalAccuracy>> accuracy =
        Lazy.of(() -> upstream.economy().accuracyAt(point, job.training().seed()));
    Lazy<Section> slices = Lazy.of(landscape::objective);
    Lazy<Section> check = Lazy.of(() -> landscape.surrogateCheck(upstream.surrogate()));
    Parallel.evaluate(accuracy, check, slices);
    accuracy.get().ifPresent(found -> warnOfErrors(run, found, objective.targets(), own));
    Estimate estimate =
        own.madeBy(upstream.solved().solution().methodName()).withWarningsFirst(run.warnings());
    History history = History.append(run, folder.path(), upstream.solved().engine(), estimate);

    List<Section> sections =
        new ArrayList<>(
            List.of(EstimateSections.parameters(estimate), EstimateSections.fit(estimate)));
    DataBlock data = job.data();
    if (data != null) {
      sections.add(SampleSection.of(data, upstream.economy(), point, job.training().seed()));
    }
    Collections.addAll(
        sections,
        slices.get(),
        EstimateSections.sensitivity(estimate),
        check.get(),
        SolutionSections.steadyState(job.economy(), upstream.economy().steadyStateAt(point)),
        EstimateSections.history(history));
    Chapters.publish(
        run,
        upstream.solved(),
        "estimate",
        EstimateSections.verdict(estimate),
        estimate.warnings(),
        sections,
        Map.of("estimate.json", Json.pretty(estimate)));
    log.end(folder.path(), stored.isPresent(), new Summary(estimate.objective()));
    own.warnings().forEach(run::warn);
    return estimate;
  }

  /** Where a speed is free, a stored result counts only if its errors allow for slow shocks. */
  static String withSlowShocks(Job job, String fingerprint) {
    ParameterBounds bounds = job.economy().bounds();
    return IntStream.range(0, bounds.size())
            .anyMatch(p -> job.economy().process().slowing(bounds, p) != 0)
        ? Checksum.fingerprint(fingerprint, "slow shocks")
        : fingerprint;
  }

  /** The standard errors take the model's moments as exact. */
  private static void warnOfErrors(
      Run run, LocalAccuracy accuracy, Targets targets, Estimate estimate) {
    accuracy.caveats(targets.moments()).forEach(run::warn);
    List<String> findings = new ArrayList<>();
    for (int m = 0; m < targets.size(); m++) {
      Moment moment = targets.moments().get(m);
      Estimate.MomentFit fit = Objects.requireNonNull(estimate.moments().get(moment.toString()));
      double error = accuracy.errorOf(moment, fit.model());
      double se =
          Stream.of(fit.se(), fit.simulatedSe())
              .filter(Objects::nonNull)
              .max(Double::compare)
              .orElse(Double.NaN);
      if (error > SMALL_BESIDE_SE * se) {
        findings.add(
            moment + " (up to " + Text.rounded(error, 2) + " against " + Text.rounded(se, 2) + ")");
      }
    }
    if (!findings.isEmpty()) {
      run.warn(
          "The solution's estimated error is not small beside the standard error of "
              + String.join(", ", findings)
              + ", so the intervals may be too narrow. Set solver.steps to several times the steps"
              + " that were taken.");
    }
  }
}
