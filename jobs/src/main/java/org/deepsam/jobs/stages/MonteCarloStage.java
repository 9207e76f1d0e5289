package org.deepsam.jobs.stages;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.deepsam.jobs.config.DataBlock;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.host.Host;
import org.deepsam.jobs.report.EstimateSections;
import org.deepsam.jobs.run.Run;
import org.deepsam.jobs.run.StageFolder;
import org.deepsam.simulation.storage.Checksum;
import org.deepsam.simulation.storage.Json;
import org.deepsam.simulation.sweep.SweepTable;
import org.deepsam.surrogate.estimation.Estimate;
import org.deepsam.surrogate.montecarlo.MonteCarlo;
import org.deepsam.surrogate.montecarlo.MonteCarloResult;

/** Runs a Monte Carlo at the estimate, and publishes it with its chapter of the report. */
public final class MonteCarloStage {
  /** The stage's fields in {@code run.json}. */
  record Summary(int replications, int failed) {}

  private MonteCarloStage() {}

  public static MonteCarloResult run(
      Run run, Job job, Host host, Upstream upstream, Estimate estimate, int replications) {
    Run.StageLog log = run.begin("montecarlo");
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
    StageFolder folder =
        run.directory()
            .stage(
                "montecarlo",
                EstimateStage.withSlowShocks(
                    job,
                    data != null && data.method().prewhitened()
                        ? Checksum.fingerprint(order, replications, UnboundedEstimates.BOUNDED)
                        : Checksum.fingerprint(order, replications)));
    Optional<MonteCarloResult> stored = log.reuse(folder, MonteCarloResult.class, result -> true);
    MonteCarloResult result =
        stored.orElseGet(
            () -> {
              MonteCarloResult fresh =
                  MonteCarloResult.of(
                      job.economy().bounds().names(),
                      order.truth(),
                      MonteCarlo.run(
                          order,
                          upstream.economy(),
                          replications,
                          host.spark().get(),
                          log.progress()));
              folder.commit(fresh);
              return fresh;
            });
    result.warnings().forEach(run::warn);
    Chapters.publish(
        run,
        upstream.solved(),
        "montecarlo",
        EstimateSections.verdict(estimate),
        result.warnings(),
        List.of(EstimateSections.monteCarlo(result)),
        Map.of("montecarlo.json", Json.pretty(result)));
    log.end(folder.path(), stored.isPresent(), new Summary(replications, result.failed()));
    return result;
  }
}
