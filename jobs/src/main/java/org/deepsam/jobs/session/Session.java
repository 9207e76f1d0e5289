package org.deepsam.jobs.session;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.commons.collections4.map.LRUMap;
import org.deepsam.common.Lazy;
import org.deepsam.common.Text;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.common.Vectors;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.experiment.EstimatedParameters;
import org.deepsam.jobs.experiment.Experiment;
import org.deepsam.jobs.experiment.ExperimentRunner;
import org.deepsam.jobs.experiment.SmoothedHistory;
import org.deepsam.jobs.host.Host;
import org.deepsam.jobs.run.Run;
import org.deepsam.jobs.stages.EstimateStage;
import org.deepsam.jobs.stages.FilterStage;
import org.deepsam.jobs.stages.MonteCarloStage;
import org.deepsam.jobs.stages.PosteriorStage;
import org.deepsam.jobs.stages.SolveStage;
import org.deepsam.jobs.stages.SolveSummary;
import org.deepsam.jobs.stages.StoredSolution;
import org.deepsam.jobs.stages.StoredSweep;
import org.deepsam.jobs.stages.SurrogateStage;
import org.deepsam.jobs.stages.SweepStage;
import org.deepsam.jobs.stages.SweepSummary;
import org.deepsam.jobs.stages.Upstream;
import org.deepsam.simulation.experiment.Verification;
import org.deepsam.simulation.filter.Diagnostics;
import org.deepsam.simulation.filter.Likelihood;
import org.deepsam.simulation.simulator.Solved;
import org.deepsam.solver.economy.ParameterBounds;
import org.deepsam.solver.engine.nd4j.Backend;
import org.deepsam.solver.network.Solution;
import org.deepsam.solver.solve.Engines;
import org.deepsam.surrogate.estimation.Estimate;
import org.deepsam.surrogate.estimation.Targets;
import org.deepsam.surrogate.fit.SurrogateFitter;
import org.deepsam.surrogate.montecarlo.MonteCarloResult;
import org.deepsam.surrogate.posterior.Posterior;
import org.jspecify.annotations.Nullable;

/** One run of one job. Each method runs the stages that it needs, in order, and none twice. */
public final class Session {
  /** The draws of the parameters behind the bands of the filter, and of an experiment. */
  private static final int DRAWS_FOR_BANDS = 128;

  private final Run run;
  private final Job job;
  private final Host host;
  private @Nullable StoredSolution stored;
  private @Nullable Upstream upstream;
  private @Nullable Solved loaded;
  private @Nullable Estimate estimate;
  private PosteriorStage.@Nullable Result posterior;
  private @Nullable Likelihood likelihood;

  public Session(Run run, Job job, Host host) {
    this.run = run;
    this.job = job;
    this.host = host;
  }

  public SolveSummary solve() {
    return SolveSummary.of(stored(), job);
  }

  public SweepSummary sweep() {
    Solution solution = storedBesideSpark().solution();
    return SweepSummary.of(SweepStage.run(run, job, host, solution, loaded(), true), solution);
  }

  public Estimate estimate() {
    if (estimate == null) {
      estimate = EstimateStage.run(run, job, job.requireEstimable(), upstream());
    }
    return estimate;
  }

  public PosteriorStage.Result posterior() {
    if (posterior == null) {
      StoredSolution solved = storedBesideSpark();
      posterior = PosteriorStage.run(run, job, host, solved, loaded(), likelihood());
    }
    return posterior;
  }

  public FilterStage.Summary filter(boolean atEstimate) {
    boolean drawn = atEstimate && job.usesLikelihood();
    double[] point = filterPoint(atEstimate);
    return FilterStage.run(
        run,
        job,
        stored(),
        likelihood(),
        new FilterStage.At(
            atEstimate ? "estimate" : "parameters",
            point,
            drawn ? posterior().draws().resampled(DRAWS_FOR_BANDS) : List.of(point),
            !drawn || posterior().posterior().trusted()));
  }

  /** The model's free parameters, and then the measurement errors that have bounds. */
  private double[] filterPoint(boolean atEstimate) {
    if (atEstimate && job.usesLikelihood()) {
      return posterior().posterior().point();
    }
    double[] own = atEstimate ? estimate().point() : job.economy().configuredPoint();
    ParameterBounds bounds = job.observations().bounds(job.economy().bounds());
    if (bounds.size() > own.length) {
      run.warn(
          "A measurement error that has bounds is taken at their middle. Give the series' error as"
              + " one number, or use --at estimate with estimate.method = likelihood.");
    }
    return Vectors.concat(own, Arrays.copyOfRange(bounds.centre(), own.length, bounds.size()));
  }

  private Likelihood likelihood() {
    if (likelihood == null) {
      job.requireLikelihood().checked().warnings().forEach(run::warn);
      likelihood = Likelihood.of(loaded(), job.observations());
    }
    return likelihood;
  }

  public MonteCarloResult monteCarlo(int replications) {
    if (job.usesLikelihood()) {
      Posterior found = posterior().posterior();
      return MonteCarloStage.run(run, job, host, stored(), loaded(), found, replications);
    }
    return MonteCarloStage.run(run, job, host, upstream(), estimate(), replications);
  }

  /** One that starts at a date is read again, now that the data can be smoothed. */
  public ExperimentRunner.Summary experiment(Experiment checked) {
    return follow(
        checked.startsAtDate()
            ? Experiment.read(job, checked.name(), null, history(false))
            : checked);
  }

  public ExperimentRunner.Summary experimentAtEstimate(String name) {
    ParameterBounds bounds = job.economy().bounds();
    return follow(
        Experiment.read(
            job,
            name,
            job.usesLikelihood()
                ? EstimatedParameters.of(
                    bounds,
                    posterior().posterior().point(),
                    posterior().draws().resampled(DRAWS_FOR_BANDS))
                : EstimatedParameters.of(bounds, estimate()),
            history(true)));
  }

  private ExperimentRunner.Summary follow(Experiment experiment) {
    return new ExperimentRunner(run, host, experiment, this::stored).run();
  }

  private SmoothedHistory history(boolean atEstimate) {
    Supplier<double[]> centre =
        Lazy.of(
            () -> {
              double[] point = filterPoint(atEstimate);
              Diagnostics.at(likelihood(), point).warnings().forEach(run::warn);
              return point;
            });
    Map<Map<String, Double>, List<double[]>> recent = new LRUMap<>(2);
    return new SmoothedHistory(
        job,
        moved ->
            recent.computeIfAbsent(
                moved,
                moves -> {
                  double[] point = centre.get();
                  return likelihood()
                      .smoothedCells(
                          Vectors.tabulate(
                              point.length,
                              p ->
                                  moves.getOrDefault(
                                      likelihood().bounds().names().get(p), point[p])));
                }));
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
    return stored(() -> {});
  }

  /** Spark starts on a core that training leaves idle. */
  private StoredSolution storedBesideSpark() {
    return stored(host.spark()::start);
  }

  private StoredSolution stored(Runnable whileTraining) {
    if (stored == null) {
      stored = SolveStage.run(run, job, "solve", whileTraining);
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
      if (SurrogateFitter.alwaysTrains(
          job.sweep().surrogateTraining(), job.sweep().design().draws())) {
        // Now, so that a failure costs no sweep, and Spark is not loading libraries of its own.
        Backend.start();
      }
      StoredSolution solved = storedBesideSpark();
      StoredSweep sweep = SweepStage.run(run, job, host, solved.solution(), loaded(), false);
      upstream =
          new Upstream(solved, loaded(), sweep, SurrogateStage.run(run, job, host, sweep, targets));
    }
    return upstream;
  }
}
