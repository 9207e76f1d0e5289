package org.deepsam.jobs.stages;

import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.host.Host;
import org.deepsam.jobs.run.Run;
import org.deepsam.simulation.simulator.LoadedSolution;
import org.deepsam.solver.engine.nd4j.Backend;
import org.deepsam.surrogate.estimation.Estimate;
import org.deepsam.surrogate.estimation.Objective;
import org.deepsam.surrogate.fit.Surrogate;
import org.deepsam.surrogate.montecarlo.MonteCarloResult;

/** Runs the stages in order, up to the one asked for. */
public final class Pipeline {
  private final Run run;
  private final Job job;
  private final Host host;

  public Pipeline(Run run, Job job, Host host) {
    this.run = run;
    this.job = job;
    this.host = host;
  }

  public StoredSweep sweep() {
    return SweepStage.run(
        run,
        job,
        host,
        SolveStage.load(run, job, SolveStage.run(run, job, "solve", host.spark()::start)),
        true,
        () -> {});
  }

  public Upstream upToSurrogate(Objective objective) {
    StartUp startUp = new StartUp(host);
    StoredSolution solved =
        SolveStage.run(run, job, "solve", startUp::begin, startUp::requireNoFailure);
    LoadedSolution economy = SolveStage.load(run, job, solved);
    StoredSweep sweep =
        SweepStage.run(
            run,
            job,
            host,
            economy,
            false,
            () -> {
              startUp.await();
              Backend.start();
            });
    startUp.await();
    Surrogate surrogate = SurrogateStage.run(run, job, host, sweep, objective.targets());
    return new Upstream(solved, economy, sweep, surrogate);
  }

  public Estimate estimate(Objective objective, Upstream upstream) {
    return EstimateStage.run(run, job, objective, upstream);
  }

  public Estimate estimate(Objective objective) {
    return estimate(objective, upToSurrogate(objective));
  }

  public MonteCarloResult monteCarlo(Objective objective, int replications) {
    Upstream upstream = upToSurrogate(objective);
    return MonteCarloStage.run(
        run, job, host, upstream, estimate(objective, upstream), replications);
  }
}
