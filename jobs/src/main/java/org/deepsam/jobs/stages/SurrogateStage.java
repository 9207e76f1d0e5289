package org.deepsam.jobs.stages;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.host.Host;
import org.deepsam.jobs.run.Run;
import org.deepsam.jobs.run.StageFolder;
import org.deepsam.simulation.storage.Checksum;
import org.deepsam.simulation.sweep.SweepTable;
import org.deepsam.solver.economy.ParameterBounds;
import org.deepsam.surrogate.estimation.Targets;
import org.deepsam.surrogate.fit.Surrogate;
import org.deepsam.surrogate.fit.SurrogateFitter;

/** Fits the surrogate to every moment of the sweep, so that new targets can reuse it. */
public final class SurrogateStage {
  /** The stage's fields in {@code run.json}. The first is the worst target's. */
  record Summary(
      double heldOutRelativeRmse,
      String training,
      int degree,
      Map<String, Double> heldOutRelativeRmseByMoment) {}

  private SurrogateStage() {}

  public static Surrogate run(Run run, Job job, Host host, StoredSweep sweep, Targets targets) {
    Run.StageLog log = run.begin("surrogate");
    String mode = job.sweep().surrogateTraining();
    StageFolder folder =
        run.directory().stage("surrogate", Checksum.fingerprint(sweep.folder().path(), mode));
    Optional<Surrogate> stored = log.reuse(folder, Surrogate.class, surrogate -> true);
    Surrogate surrogate =
        stored.orElseGet(
            () -> {
              SweepTable table = sweep.table();
              ParameterBounds bounds = job.economy().bounds();
              Surrogate fitted =
                  new SurrogateFitter(host.spark().get(), bounds, log.progress())
                      .fit(
                          partitions ->
                              table.rows(
                                  host.spark().get(),
                                  sweep.folder().folder(),
                                  bounds.size(),
                                  partitions),
                          table.draws(),
                          table.moments(),
                          mode,
                          job.training().seed());
              folder.commit(fitted);
              return fitted;
            });
    Map<String, Double> errors = new LinkedHashMap<>();
    targets.moments().forEach(moment -> errors.put(moment.toString(), surrogate.error(moment)));
    log.end(
        folder.path(),
        stored.isPresent(),
        new Summary(
            Collections.max(errors.values()),
            surrogate.training(),
            surrogate.polynomial().degree(),
            errors));
    return surrogate;
  }
}
