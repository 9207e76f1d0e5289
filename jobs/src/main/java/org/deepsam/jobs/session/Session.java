package org.deepsam.jobs.session;

import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.deepsam.common.Text;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.experiment.EstimatedParameters;
import org.deepsam.jobs.experiment.Experiment;
import org.deepsam.jobs.experiment.ExperimentRunner;
import org.deepsam.jobs.host.Host;
import org.deepsam.jobs.run.Run;
import org.deepsam.jobs.stages.EstimateStage;
import org.deepsam.jobs.stages.MonteCarloStage;
import org.deepsam.jobs.stages.SolveStage;
import org.deepsam.jobs.stages.SolveSummary;
import org.deepsam.jobs.stages.StartUp;
import org.deepsam.jobs.stages.StoredSolution;
import org.deepsam.jobs.stages.StoredSweep;
import org.deepsam.jobs.stages.SurrogateStage;
import org.deepsam.jobs.stages.SweepStage;
import org.deepsam.jobs.stages.SweepSummary;
import org.deepsam.jobs.stages.Upstream;
import org.deepsam.simulation.experiment.Verification;
import org.deepsam.simulation.simulator.Solved;
import org.deepsam.solver.engine.nd4j.Backend;
import org.deepsam.solver.network.Solution;
import org.deepsam.solver.solve.Engines;
import org.deepsam.surrogate.estimation.Estimate;
import org.deepsam.surrogate.estimation.Targets;
import org.deepsam.surrogate.montecarlo.MonteCarloResult;
import org.jspecify.annotations.Nullable;

/** One run of one job. Each method runs the stages that it needs, in order, and none twice. */
public final class Session {
  private final Run run;
  private final Job job;
  private final Host host;
  private @Nullable StoredSolution stored;
  private @Nullable Upstream upstream;
  private @Nullable Solved loaded;
  private @Nullable Estimate estimate;

  public Session(Run run, Job job, Host host) {
    this.run = run;
    this.job = job;
    this.host = host;
  }

  public SolveSummary solve() {
    return SolveSummary.of(stored(), job);
  }

  public SweepSummary sweep() {
    Solution solution =
        stored(() -> SolveStage.run(run, job, "solve", host.spark()::start)).solution();
    return SweepSummary.of(
        SweepStage.run(run, job, host, solution, loaded(), true, () -> {}), solution);
  }

  public Estimate estimate() {
    if (estimate == null) {
      estimate = EstimateStage.run(run, job, job.requireEstimable(), upstream());
    }
    return estimate;
  }

  public MonteCarloResult monteCarlo(int replications) {
    return MonteCarloStage.run(run, job, host, upstream(), estimate(), replications);
  }

  public ExperimentRunner.Summary experiment(Experiment experiment) {
    return new ExperimentRunner(run, host, experiment, this::stored).run();
  }

  public ExperimentRunner.Summary experimentAtEstimate(String name) {
    return experiment(
        Experiment.read(job, name, EstimatedParameters.of(job.economy().bounds(), estimate())));
  }

  /**
   * Compares the solution of the job's riskless twin with perfect foresight.
   *
   * @param show words the checks for the message of a failure
   */
  public List<Verification.Check> verify(
      Job twin, Function<List<Verification.Check>, String> show) {
    // The solve stage on record must stay the model's own, since evaluate and simulate read it.
    stored();
    StoredSolution riskless = SolveStage.run(run, twin, "solve without switching", () -> {});
    List<Verification.Check> checks =
        Verification.of(
            SolveStage.load(run, twin, riskless),
            twin.training().seed(),
            run.console().progress("verify"));
    Job.VerifyTolerances limits = job.verifyTolerances();
    if (!checks.stream().allMatch(check -> check.ofMovement() <= limits.ofMovement())) {
      throw differs("verify.movement-tolerance", limits.ofMovement(), show.apply(checks));
    }
    if (!checks.stream().allMatch(check -> check.relative() <= limits.ofLevel())) {
      throw differs("verify.tolerance", limits.ofLevel(), show.apply(checks));
    }
    return checks;
  }

  private static UntrustedResultException differs(String key, double limit, String table) {
    return new UntrustedResultException(
        "the values differ from perfect foresight by more than "
            + key
            + " ("
            + Text.exact(limit)
            + "). Raise solver.steps.\n"
            + table);
  }

  private StoredSolution stored() {
    return stored(() -> SolveStage.run(run, job, "solve", () -> {}));
  }

  private StoredSolution stored(Supplier<StoredSolution> solve) {
    if (stored == null) {
      stored = solve.get();
    }
    return stored;
  }

  private Solved loaded() {
    if (loaded == null) {
      loaded =
          Solved.load(
              stored().solution(),
              job.steadyStates(),
              () -> Engines.forSimulation(job.engine(), run::warn));
    }
    return loaded;
  }

  private Upstream upstream() {
    if (upstream == null) {
      Targets targets = job.requireEstimable().targets();
      StartUp startUp = new StartUp(host);
      StoredSolution solved = stored(() -> startUp.solve(run, job));
      StoredSweep sweep =
          SweepStage.run(
              run,
              job,
              host,
              solved.solution(),
              loaded(),
              false,
              () -> {
                startUp.await();
                Backend.start();
              });
      startUp.await();
      upstream =
          new Upstream(solved, loaded(), sweep, SurrogateStage.run(run, job, host, sweep, targets));
    }
    return upstream;
  }
}
