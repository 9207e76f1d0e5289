package org.deepsam.jobs.experiment;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.deepsam.common.Text;
import org.deepsam.common.Vectors;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.experiment.ParameterBands.Point;
import org.deepsam.jobs.host.Host;
import org.deepsam.jobs.report.Section;
import org.deepsam.jobs.report.TableFormats;
import org.deepsam.jobs.run.Run;
import org.deepsam.jobs.stages.Chapters;
import org.deepsam.jobs.stages.StoredSolution;
import org.deepsam.simulation.experiment.Arm;
import org.deepsam.simulation.experiment.Ensemble;
import org.deepsam.simulation.experiment.InitialCondition;
import org.deepsam.simulation.experiment.LinearResponse;
import org.deepsam.simulation.experiment.PerfectForesightPath;
import org.deepsam.simulation.experiment.ScenarioPlan;
import org.deepsam.simulation.experiment.Trajectory;
import org.deepsam.simulation.simulator.LoadedSolution;
import org.deepsam.simulation.simulator.LocalAccuracy;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.Layout;
import org.deepsam.solver.economy.Names;

/** Runs an experiment's scenarios in order, and publishes their results. */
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
   * @param methods by scenario
   * @param calibrated by scenario and parameter
   * @param simulationErrors by random scenario and series, the largest standard error of a mean
   * @param welfare by scenario, the consumption equivalent against another, as a share
   */
  public record Summary(
      String experiment,
      String at,
      String paths,
      Map<String, String> methods,
      Map<String, Map<String, Double>> calibrated,
      Map<String, Map<String, Double>> simulationErrors,
      @JsonInclude(JsonInclude.Include.NON_EMPTY) Map<String, Double> welfare) {}

  private final Run run;
  private final Job base;
  private final Host host;
  private final Experiment experiment;

  private final Map<String, InitialCondition> starts = new HashMap<>();
  private final Map<String, Result> results = new LinkedHashMap<>();

  private final LinearResponses linear;
  private final ScenarioSolutions solutions;

  /** The job's own solution is asked for only if a scenario uses its network. */
  public ExperimentRunner(
      Run run, Host host, Experiment experiment, Supplier<StoredSolution> ownSolution) {
    this(run, host, experiment, new ScenarioSolutions(run, experiment.job(), ownSolution));
  }

  private ExperimentRunner(Run run, Host host, Experiment experiment, ScenarioSolutions solutions) {
    this.solutions = solutions;
    linear = new LinearResponses(run.console());
    this.run = run;
    this.base = experiment.job();
    this.host = host;
    this.experiment = experiment;
  }

  /** Writes the CSV and the report's chapter, and returns a summary. */
  public Summary run() {
    Chapters.keepSolution(run);
    Run.StageLog log = run.begin("experiment");
    // What the linear solution refuses is refused before any training.
    experiment.scenarios().stream()
        .filter(one -> one.method() == Method.LINEAR && one.sameAs().isEmpty())
        .forEach(
            one ->
                linear.at(
                    one,
                    one.calibration() == null
                        ? Names.point(one.job().economy(), one.ownValues(), "set")
                        : one.job().economy().bounds().centre()));

    Optional<Welfare> welfare = Optional.ofNullable(experiment.welfare());
    welfare.ifPresent(asked -> asked.utility(base, base.economy().configuredPoint()));
    Optional.ofNullable(experiment.estimate())
        .flatMap(EstimatedParameters::caveat)
        .ifPresent(run::warn);
    experiment.scenarios().forEach(scenario -> results.put(scenario.name(), run(scenario)));
    String folder = "experiments/" + experiment.name();
    run.publish(folder + "/paths.csv", TableFormats.csv(TidyPaths.of(experiment, results)));
    List<Section> sections =
        new ArrayList<>(List.of(new ExperimentCharts(experiment, results).section()));
    List<WelfareResult> gains = welfare.map(this::welfare).orElse(List.of());
    if (gains.isEmpty()) {
      run.directory().folder().child(folder).delete("welfare.csv");
    } else {
      run.publish(folder + "/welfare.csv", TableFormats.csv(WelfareResult.byCell(gains)));
      sections.add(WelfareResult.section(experiment.name(), gains));
    }
    Chapters.publish(
        run,
        base.economy(),
        "experiment-" + experiment.name(),
        verdict(),
        run.warnings(),
        sections);
    Map<String, Map<String, Double>> calibrated = new LinkedHashMap<>();
    results.forEach((name, result) -> calibrated.put(name, result.calibrated));
    calibrated.values().removeIf(Map::isEmpty);
    Map<String, String> methods = new LinkedHashMap<>();
    experiment.scenarios().forEach(one -> methods.put(one.name(), Text.word(one.method())));
    Summary summary =
        new Summary(
            experiment.name(),
            experiment.estimate() == null ? "parameters" : "estimate",
            folder + "/paths.csv",
            methods,
            calibrated,
            SimulationErrors.largest(experiment, results),
            gains.stream()
                .collect(
                    Collectors.toMap(
                        WelfareResult::scenario,
                        gain -> gain.shares()[0],
                        (one, same) -> one,
                        LinkedHashMap::new)));
    log.end(folder, false, summary);
    return summary;
  }

  /**
   * The values at time zero hold all that agents expect, so each comparison is followed only that
   * far.
   */
  private List<WelfareResult> welfare(Welfare welfare) {
    Layout values = welfare.series(base.economy());
    ExperimentRunner impact =
        new ExperimentRunner(run, host, experiment.atImpact(values), solutions);
    impact.results.putAll(results);
    return impact.experiment.scenarios().stream()
        .filter(one -> !one.against().isEmpty())
        .map(
            one -> {
              Function<List<Point>, Trajectory> at =
                  points -> impact.equivalents(welfare, one, points);
              List<Point> points = impact.points(one, result(one.name()).parameters);
              Trajectory centre = at.apply(points);
              Optional<ParameterBands> bands =
                  result(one.name())
                      .bands
                      .flatMap(known -> ParameterBands.of(known.estimate(), points, at));
              IntFunction<double[]> edge =
                  sign ->
                      bands
                          .map(
                              known ->
                                  Vectors.tabulate(
                                      centre.start().length,
                                      e -> known.edge(sign, centre, Unit.LEVEL, e)[0]))
                          .orElse(new double[0]);
              return new WelfareResult(
                  one.name(),
                  one.against(),
                  Objects.requireNonNull(values.shapes().get(welfare.value())),
                  centre.mean()[0],
                  edge.apply(-1),
                  edge.apply(1));
            })
        .toList();
  }

  private Trajectory equivalents(Welfare welfare, Scenario scenario, List<Point> points) {
    Scenario other = experiment.scenario(scenario.against());
    double[] shares =
        welfare.equivalents(
            other.job().economy(),
            welfare.utility(other.job(), parameters(other, points)),
            start(other, points),
            follow(scenario, 0, points, new double[0]).mean()[0],
            follow(other, 0, points, new double[0]).mean()[0]);
    return new Trajectory(
        shares, new double[][] {shares}, new double[0][], new double[0][][], false);
  }

  private String verdict() {
    boolean global =
        experiment.scenarios().stream().anyMatch(one -> one.method() == Method.NETWORK);
    boolean approximate =
        experiment.scenarios().stream().anyMatch(one -> one.method() == Method.LINEAR);
    return experiment.methods()
        + (global
            ? " The global solution is certified, and each of its paths stayed feasible and inside"
                + " its training region."
            : "")
        + (approximate
            ? " The linear solution is unique and stable. It holds for small shocks, and ignores"
                + " any bound that the steady state does not touch."
            : "");
  }

  private Result run(Scenario scenario) {
    run.console()
        .note(
            "experiment: "
                + scenario.name()
                + ", "
                + (scenario.method() == Method.LINEAR
                    ? "by the linear solution"
                    : scenario.plan().paths() + " path(s)"));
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
      LocalAccuracy.at(
              solution(scenario, points(scenario, parameters)), parameters, base.training().seed())
          .ifPresent(accuracy -> accuracy.caveats(List.of()).forEach(run::warn));
    }
    List<Point> points = points(scenario, parameters);
    int end = experiment.steps();
    return new Result(
        follow(scenario, end, points, experiment.quantiles()),
        parameters,
        calibrated,
        Optional.ofNullable(experiment.estimate())
            .filter(estimate -> points.stream().map(Point::scenario).noneMatch(this::isCalibrated))
            .flatMap(
                estimate ->
                    ParameterBands.of(
                        estimate, points, moved -> follow(scenario, end, moved, new double[0]))));
  }

  private boolean isCalibrated(Scenario scenario) {
    return scenario.calibration() != null
        || (!scenario.sameAs().isEmpty() && isCalibrated(experiment.scenario(scenario.sameAs())));
  }

  /**
   * A scenario at some parameters, and then those that it starts like or is measured against, at
   * theirs.
   */
  private List<Point> points(Scenario scenario, double[] parameters) {
    List<Point> points = new ArrayList<>(List.of(new Point(scenario, parameters, Map.of())));
    Stream.of(scenario.startLike(), scenario.against())
        .filter(name -> !name.isEmpty())
        .forEach(name -> points.addAll(points(experiment.scenario(name), result(name).parameters)));
    return points;
  }

  private static double[] parameters(Scenario scenario, List<Point> points) {
    return points.stream()
        .filter(point -> point.scenario().name().equals(scenario.name()))
        .findFirst()
        .orElseThrow()
        .parameters();
  }

  /** What a scenario reports, as far as a date. */
  private Trajectory follow(Scenario scenario, int date, List<Point> points, double[] quantiles) {
    ScenarioPlan plan = scenario.plan().until(date);
    if (scenario.against().isEmpty()) {
      return average(arms(scenario, plan, points), start(scenario, points), quantiles);
    }
    Scenario other = experiment.scenario(scenario.against());
    ScenarioPlan otherPlan = other.plan().until(date);
    List<Arm> arms = new ArrayList<>(arms(scenario, plan.pairedWith(otherPlan, true), points));
    arms(other, otherPlan.pairedWith(plan, false), points).forEach(arm -> arms.add(arm.negated()));
    return average(arms, start(other, points), quantiles).asDifference();
  }

  private Trajectory average(List<Arm> arms, InitialCondition start, double[] quantiles) {
    return Ensemble.run(
        arms, start.levels(), quantiles, host.spark(), run.console().progress("experiment"));
  }

  private List<Arm> arms(Scenario scenario, ScenarioPlan given, List<Point> points) {
    ScenarioPlan plan = experiment.history().moved(given, scenario.start(), points.get(0).moves());
    InitialCondition start = start(scenario, points);
    if (scenario.method() == Method.LINEAR) {
      LinearResponse response = linear.at(scenario, start.parameters());
      response.requireFeasible(start, plan.shocks().initialState());
      return Arm.of(plan, start, followed -> new Arm.Linear(1, response, followed, start));
    }
    if (scenario.method() == Method.PERFECT_FORESIGHT) {
      return Arm.of(
          plan,
          start,
          followed ->
              new Arm.Known(
                  PerfectForesightPath.of(scenario.job().economy(), followed, start).mean()));
    }
    LoadedSolution solved = solution(scenario, points);
    return Arm.of(plan, start, followed -> new Arm.Simulated(1, solved, followed, start));
  }

  private InitialCondition start(Scenario scenario, List<Point> points) {
    Economy economy = scenario.job().economy();
    double[] parameters = parameters(scenario, points);
    if (!scenario.startLike().isEmpty()) {
      return start(experiment.scenario(scenario.startLike()), points).in(economy, parameters);
    }
    boolean linearStart =
        scenario.method() == Method.LINEAR
            || (scenario.method() == Method.PERFECT_FORESIGHT
                && scenario.job().linear()
                && scenario.start().needsSolution());
    Map<String, Double> moves = scenario.start().isDated() ? points.get(0).moves() : Map.of();
    ScenarioStart from = experiment.history().moved(scenario.start(), moves);
    // An ergodic start takes a long simulation.
    return starts.computeIfAbsent(
        scenario.name() + Arrays.toString(parameters) + moves,
        key ->
            linearStart
                ? from.linear(
                    economy, scenario.plan(), parameters, () -> linear.at(scenario, parameters))
                : from.at(economy, scenario.plan(), parameters, () -> solution(scenario, points)));
  }

  private LoadedSolution solution(Scenario scenario, List<Point> points) {
    double[] parameters = parameters(scenario, points);
    return solutions.of(
        scenario,
        parameters,
        () ->
            scenario.startLike().isEmpty()
                ? scenario.start().distribution(scenario.job().economy(), parameters)
                : Optional.of(start(scenario, points).distribution()));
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
                            .of(trajectory.mean()[calibration.date()][e], trajectory, e))
                .toArray();
    double[] targets =
        calibration.like().isEmpty()
            ? calibration.values()
            : reached.apply(result(calibration.like()).trajectory);

    return Calibrator.hit(
        scenario.name(),
        scenario.job().economy().bounds(),
        parameters ->
            reached.apply(
                follow(scenario, calibration.date(), points(scenario, parameters), new double[0])),
        targets,
        run::warn);
  }

  private Result result(String scenario) {
    return Objects.requireNonNull(results.get(scenario));
  }
}
