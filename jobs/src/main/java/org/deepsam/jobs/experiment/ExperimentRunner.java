package org.deepsam.jobs.experiment;

import java.util.Arrays;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.deepsam.common.Text;
import org.deepsam.common.Vectors;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.host.Host;
import org.deepsam.jobs.report.TableFormats;
import org.deepsam.jobs.run.Run;
import org.deepsam.jobs.stages.Chapters;
import org.deepsam.jobs.stages.SolveStage;
import org.deepsam.jobs.stages.StoredSolution;
import org.deepsam.simulation.experiment.Ensemble;
import org.deepsam.simulation.experiment.InitialCondition;
import org.deepsam.simulation.experiment.PerfectForesightPath;
import org.deepsam.simulation.experiment.ScenarioPlan;
import org.deepsam.simulation.experiment.Trajectory;
import org.deepsam.simulation.simulator.LoadedSolution;
import org.deepsam.simulation.simulator.LocalAccuracy;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.Names;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.solve.Engines;

/** Runs an experiment's scenarios in order, solving each distinct model once. */
public final class ExperimentRunner {
  /** A scenario's series, and the values that its calibration chose. */
  record Result(
      Trajectory trajectory,
      double[] parameters,
      Map<String, Double> calibrated,
      Optional<ParameterBands> bands) {}

  /**
   * What {@code run.json} and the command say.
   *
   * @param calibrated by scenario and parameter
   * @param simulationErrors by random scenario and series, the largest standard error of a mean
   */
  public record Summary(
      String experiment,
      String at,
      String paths,
      Map<String, Map<String, Double>> calibrated,
      Map<String, Map<String, Double>> simulationErrors) {}

  private final Run run;
  private final Job base;
  private final Host host;
  private final Experiment experiment;
  private final IdentityHashMap<Job, LoadedSolution> solutions = new IdentityHashMap<>();
  private final Map<String, LoadedSolution> reachingStart = new HashMap<>();
  private final Map<String, Result> results = new LinkedHashMap<>();

  public ExperimentRunner(Run run, Host host, Experiment experiment) {
    this.run = run;
    this.base = experiment.job();
    this.host = host;
    this.experiment = experiment;
  }

  /** Writes the CSV and the report's chapter, and returns a summary. */
  public Summary run(StoredSolution solved) {
    solutions.put(base, SolveStage.load(run, base, solved));
    Run.StageLog log = run.begin("experiment");
    Optional.ofNullable(experiment.estimate())
        .flatMap(EstimatedParameters::caveat)
        .ifPresent(run::warn);
    experiment.scenarios().forEach(scenario -> results.put(scenario.name(), run(scenario)));
    String folder = "experiments/" + experiment.name();
    run.publish(folder + "/paths.csv", TableFormats.csv(TidyPaths.of(experiment, results)));
    Chapters.publish(
        run,
        solved,
        "experiment-" + experiment.name(),
        "The solution is certified, and every path stayed feasible and inside its training region.",
        run.warnings(),
        List.of(new ExperimentCharts(experiment, results).section()));
    Map<String, Map<String, Double>> calibrated = new LinkedHashMap<>();
    results.forEach((name, result) -> calibrated.put(name, result.calibrated));
    calibrated.values().removeIf(Map::isEmpty);
    Summary summary =
        new Summary(
            experiment.name(),
            experiment.estimate() == null ? "parameters" : "estimate",
            folder + "/paths.csv",
            calibrated,
            SimulationErrors.largest(experiment, results));
    log.end(folder, false, summary);
    return summary;
  }

  private Result run(Scenario scenario) {
    run.console()
        .note("experiment: " + scenario.name() + ", " + scenario.plan().paths() + " path(s)");
    Economy economy = scenario.job().economy();
    Scenario.Calibration calibration = scenario.calibration();
    double[] parameters =
        scenario.sameAs().isEmpty()
            ? Names.point(economy, scenario.ownValues(), "set")
            : result(scenario.sameAs()).parameters;
    Map<String, Double> calibrated = new LinkedHashMap<>();
    Optional.ofNullable(scenario.held())
        .ifPresent(held -> calibrated.put(held.parameter(), held.value()));
    if (calibration != null) {
      parameters = calibrate(scenario, calibration);
      for (int p = 0; p < parameters.length; p++) {
        calibrated.put(economy.bounds().names().get(p), parameters[p]);
        run.console()
            .note(
                "experiment: calibrated "
                    + economy.bounds().names().get(p)
                    + " = "
                    + Text.rounded(parameters[p], 5));
      }
    }
    if (scenario.method() == Method.NETWORK && economy.bounds().size() > 0) {
      LocalAccuracy.at(solution(scenario, parameters), parameters, base.training().seed())
          .ifPresent(accuracy -> accuracy.caveats(List.of()).forEach(run::warn));
    }
    double[] point = parameters;
    return new Result(
        follow(scenario, scenario.plan(), point, experiment.quantiles()),
        point,
        calibrated,
        Optional.ofNullable(experiment.estimate())
            .filter(
                estimate ->
                    calibration == null
                        && (scenario.sameAs().isEmpty()
                            || result(scenario.sameAs()).bands.isPresent()))
            .flatMap(
                estimate ->
                    ParameterBands.of(
                        estimate,
                        scenario,
                        point,
                        moved -> follow(scenario, scenario.plan(), moved, new double[0]))));
  }

  private Trajectory follow(
      Scenario scenario, ScenarioPlan plan, double[] parameters, double[] quantiles) {
    Supplier<LoadedSolution> solved = () -> solution(scenario, parameters);
    InitialCondition start =
        scenario.start().at(scenario.job().economy(), plan, parameters, solved);
    return scenario.method() == Method.PERFECT_FORESIGHT
        ? PerfectForesightPath.of(scenario.job().economy(), plan, start)
        : Ensemble.run(
            solved.get(),
            plan,
            start,
            plan.paths() > 1 ? quantiles : new double[0],
            host.spark(),
            run.console().progress("experiment"));
  }

  private LoadedSolution solution(Scenario scenario, double[] parameters) {
    if (scenario.method() == Method.FIRST_ORDER) {
      return LoadedSolution.firstOrder(
          scenario.job().economy(), parameters, Engines.forSimulation(base.engine(), run::warn));
    }
    return reachingStart.computeIfAbsent(
        scenario.name(), name -> solveReachingStart(scenario, parameters));
  }

  /**
   * The training region is widened to a start that it does not cover. That is a solve of its own,
   * so that no experiment changes the solution behind an estimate.
   */
  private LoadedSolution solveReachingStart(Scenario scenario, double[] parameters) {
    Job job = scenario.job();
    LoadedSolution plain =
        solutions.computeIfAbsent(job, other -> solve(other, "solve for " + scenario.name()));

    SteadyState steady = plain.steadyStateAt(parameters);
    return scenario
        .start()
        .distribution(job.economy(), parameters)
        .filter(
            distribution ->
                !plain.covers(steady, scenario.plan().shocks().initialState(), distribution))
        .map(
            distribution ->
                solve(
                    job.reaching(Vectors.minus(distribution, steady.distribution())),
                    "solve for the start of " + scenario.name()))
        .orElse(plain);
  }

  private LoadedSolution solve(Job job, String label) {
    return SolveStage.load(run, job, SolveStage.run(run, job, label, () -> {}));
  }

  private double[] calibrate(Scenario scenario, Scenario.Calibration calibration) {
    Function<Trajectory, double[]> reached =
        trajectory ->
            Arrays.stream(calibration.entries())
                .mapToDouble(
                    e ->
                        experiment
                            .units()
                            .get(0)
                            .of(trajectory.mean()[calibration.date()][e], trajectory.start()[e]))
                .toArray();
    double[] targets =
        calibration.like().isEmpty()
            ? calibration.values()
            : reached.apply(result(calibration.like()).trajectory);
    ScenarioPlan shortened = scenario.plan().until(calibration.date());
    return Calibrator.hit(
        scenario.name(),
        scenario.job().economy().bounds(),
        parameters -> reached.apply(follow(scenario, shortened, parameters, new double[0])),
        targets,
        run::warn);
  }

  private Result result(String scenario) {
    return Objects.requireNonNull(results.get(scenario));
  }
}
