package org.deepsam.jobs.stages;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.deepsam.common.Text;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.host.Deployment;
import org.deepsam.jobs.host.Host;
import org.deepsam.jobs.run.Run;
import org.deepsam.jobs.run.StageFolder;
import org.deepsam.simulation.moments.Moment;
import org.deepsam.simulation.simulator.ShockPath;
import org.deepsam.simulation.simulator.SimulationPlan;
import org.deepsam.simulation.simulator.Solved;
import org.deepsam.simulation.simulator.StepCheck;
import org.deepsam.simulation.storage.Checksum;
import org.deepsam.simulation.sweep.Failures;
import org.deepsam.simulation.sweep.Sweep;
import org.deepsam.simulation.sweep.SweepJob;
import org.deepsam.simulation.sweep.SweepTable;
import org.deepsam.solver.economy.Signature;
import org.deepsam.solver.economy.StationaryDistribution;
import org.deepsam.solver.network.Solution;
import org.deepsam.solver.solve.Engines;

/** Simulates the draws, or finds a sweep that already has every moment wanted. */
public final class SweepStage {
  private static final int ALWAYS_FINISHED_DRAWS = 20_000;

  private final Run run;
  private final Job job;
  private final Host host;
  private final Solution solution;
  private final Solved solved;
  private final Run.StageLog log;
  private final int draws;

  private SweepStage(Run run, Job job, Host host, Solution solution, Solved solved) {
    this.solution = solution;
    this.run = run;
    this.job = job;
    this.host = host;
    this.solved = solved;
    log = run.begin("sweep");
    draws = job.sweep().design().draws();
  }

  /** With {@code asColumns}, a wanted ratio must be a column; otherwise its two parts will do. */
  public static StoredSweep run(
      Run run, Job job, Host host, Solution solution, Solved solved, boolean asColumns) {
    return new SweepStage(run, job, host, solution, solved).sweep(asColumns);
  }

  private StoredSweep sweep(boolean asColumns) {
    String plain =
        Checksum.fingerprint(
            solution,
            Signature.ofObservables(job.economy()),
            job.plan(),
            job.sweep().design(),
            job.engine().equals("reference"));
    // A directory may hold a sweep of the same plan on a path that was forced through every state
    // in the years asked for, and so switched too often.
    ShockPath path = job.plan().shockPath(job.economy());
    boolean differs =
        path.stretched()
            || job.economy().stateCount() > StationaryDistribution.SHORT_CHAIN
            || path.omittedShare(job.economy().stationary().shares()) > 0;
    String inputs = differs ? Checksum.fingerprint(plain, "true rate of switching") : plain;
    List<Moment> moments = moments();
    StageFolder own =
        run.directory()
            .stage("sweep", inputs + "-" + Checksum.fingerprint(moments).substring(0, 8));
    Optional<StoredSweep> stored =
        log.reuse(own, SweepTable.class, table -> table.isIntact(own.folder()))
            .map(table -> new StoredSweep(own, table))
            .or(
                () ->
                    run.directory().folder().child("sweep").list().stream()
                        .filter(name -> name.startsWith(inputs))
                        .map(name -> run.directory().stage("sweep", name))
                        .flatMap(
                            other ->
                                other
                                    .load(SweepTable.class)
                                    .filter(
                                        table ->
                                            table.covers(job.wantedMoments())
                                                && table.hasColumns(
                                                    asColumns
                                                        ? job.wantedMoments()
                                                        : job.sweep().moments()))
                                    .filter(table -> table.isIntact(other.folder()))
                                    .map(table -> new StoredSweep(other, table))
                                    .stream())
                        .findFirst());
    StoredSweep sweep = stored.orElseGet(() -> new StoredSweep(own, simulate(own, moments)));
    Failures failures = Sweep.failures(sweep.table().commits());
    log.end(sweep.folder().path(), stored.isPresent(), SweepSummary.of(sweep, solution));
    requireFew(failures);
    solved.caveats(job.plan()).forEach(run::warn);
    if (failures.count() > 0) {
      run.warn(failures.describe(draws, job.economy().bounds()) + " They are left out of the fit.");
    }
    if (!job.engine().equals("reference")
        && solved.needsFastEngine()
        && sweep.table().commits().stream()
            .anyMatch(commit -> commit.engine().equals("reference"))) {
      run.warn(
          Engines.NO_VECTOR_API
              + (Deployment.isSubmitted() ? " in spark.executor.extraJavaOptions" : ""));
    }
    return sweep;
  }

  /** The standard moments, then each wanted one and its parts. */
  private List<Moment> moments() {
    Map<String, Moment> moments = new LinkedHashMap<>();
    Stream.concat(
            Moment.standard(job.economy().observables(), job.plan().sampling()).stream(),
            job.wantedMoments().stream()
                .flatMap(
                    moment ->
                        Stream.concat(moment.parts().stream().map(Moment::of), Stream.of(moment)))
                .sorted(Comparator.comparing(Moment::key)))
        .forEach(moment -> moments.putIfAbsent(moment.key(), moment));
    return List.copyOf(moments.values());
  }

  private SweepTable simulate(StageFolder folder, List<Moment> moments) {
    host.spark().start();
    if (!job.linear()) {
      run.console().note("sweep: choosing the time step");
    }
    StepCheck.Choice steps = solved.stepsFor(job.plan(), draws);
    SimulationPlan plan = steps.plan();
    SweepJob work =
        new SweepJob(
            solution,
            plan,
            steps.shortcuts(),
            moments,
            job.sweep().design(),
            job.engine(),
            folder.folder().path().toString());
    Sweep sweep = new Sweep(work, folder.folder());
    run.console()
        .note(
            "sweep: "
                + draws
                + " draws"
                + (sweep.chunksDone() == 0
                    ? ""
                    : ", resuming with "
                        + sweep.chunksDone()
                        + " of "
                        + work.chunks()
                        + " chunks done"));
    if (job.sweep().table() != null) {
      sweep.stage(job.sweep().table());
    }
    SweepTable table =
        new SweepTable(
            draws,
            plan,
            moments,
            sweep.complete(
                solved,
                host.spark(),
                job.sweep().partitions(),
                log.progress(),
                failures -> {
                  run.requireLease();
                  // A short sweep is finished regardless, so that its rows show every cause.
                  if (draws > ALWAYS_FINISHED_DRAWS) {
                    requireFew(failures);
                  }
                }));
    folder.commit(table);
    return table;
  }

  private void requireFew(Failures failures) {
    if (failures.count() > job.sweep().maxFailedShare() * draws) {
      throw new UntrustedResultException(
          failures.describe(draws, job.economy().bounds())
              + " That is more than sweep.max-failed allows ("
              + Text.exact(job.sweep().maxFailedShare())
              + "). Narrow the bounds under free.");
    }
  }
}
