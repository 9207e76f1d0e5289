package org.deepsam.jobs.session;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.deepsam.common.Vectors;
import org.deepsam.jobs.console.Console;
import org.deepsam.jobs.input.PointsFile;
import org.deepsam.simulation.simulator.LoadedSolution;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.firstorder.LinearSolutions;
import org.deepsam.solver.network.LinearEvaluator;
import org.deepsam.solver.network.PointEvaluator;
import org.deepsam.solver.network.Solution;
import org.deepsam.solver.steady.Outcome;
import org.deepsam.solver.steady.SteadyStates;
import org.jspecify.annotations.Nullable;

/** A solution at a user's points, with each point's observables also as one vector. */
public record Evaluation(Economy economy, List<Shown> points, List<double[]> observed) {
  /** One point's fields in the output. A linear solution has no residual and no training region. */
  public record Shown(
      String method,
      double[] values,
      Map<String, Object> observables,
      Map<String, Object> details,
      double @Nullable [] residual,
      @Nullable Double residualRms,
      @Nullable Boolean insideTrainingRegion,
      @Nullable String infeasible,
      boolean current) {}

  static Evaluation of(
      LoadedSolution solved, List<PointsFile.Query> queries, boolean current, Console console) {
    Economy economy = solved.economy();
    List<Outcome> steadyStates =
        solved
            .steadyStates()
            .solve(queries.stream().map(PointsFile.Query::parameters).toList(), 1e-11);
    PointEvaluator evaluator = new PointEvaluator(solved.network());
    List<PointEvaluator.Result> results = new ArrayList<>();
    for (PointsFile.Query query : queries) {
      SteadyState steady =
          steadyStates
              .get(results.size())
              .orThrow(
                  () ->
                      economy.bounds().locate(query.parameters())
                          + " (point "
                          + (results.size() + 1)
                          + ")");
      results.add(evaluator.at(steady, query.state(), query.distribution()));
    }
    List<Shown> shown =
        results.stream()
            .map(
                r ->
                    new Shown(
                        Solution.NETWORK,
                        r.values(),
                        economy.observables().split(r.observables()),
                        economy.details().split(r.details()),
                        r.residual(),
                        Math.sqrt(Vectors.meanSquare(r.residual())),
                        r.inRegion(),
                        r.infeasible(),
                        current))
            .toList();
    long outside = results.stream().filter(point -> !point.inRegion()).count();
    if (outside > 0) {
      console.warn(
          outside
              + " of "
              + shown.size()
              + " points lie outside the training region, where the values cannot be trusted.");
    }
    warnOfInfeasible(shown, console);
    return new Evaluation(
        economy, shown, results.stream().map(PointEvaluator.Result::observables).toList());
  }

  static Evaluation ofLinear(
      SteadyStates plain, List<PointsFile.Query> queries, boolean current, Console console) {
    Economy economy = plain.economy();
    LinearSolutions solutions = new LinearSolutions(plain);
    Map<String, LinearEvaluator> byParameters = new HashMap<>();
    List<LinearEvaluator.Result> results =
        queries.stream()
            .map(
                query ->
                    byParameters
                        .computeIfAbsent(
                            Arrays.toString(query.parameters()),
                            key ->
                                new LinearEvaluator(solutions, plain.require(query.parameters())))
                        .at(query.state(), query.distribution()))
            .toList();
    List<Shown> shown =
        results.stream()
            .map(
                r ->
                    new Shown(
                        Solution.LINEAR,
                        r.values(),
                        economy.observables().split(r.observables()),
                        economy.details().split(r.details()),
                        null,
                        null,
                        null,
                        r.infeasible(),
                        current))
            .toList();
    warnOfInfeasible(shown, console);
    return new Evaluation(
        economy, shown, results.stream().map(LinearEvaluator.Result::observables).toList());
  }

  private static void warnOfInfeasible(List<Shown> shown, Console console) {
    int[] infeasible =
        IntStream.range(0, shown.size()).filter(p -> shown.get(p).infeasible() != null).toArray();
    if (infeasible.length > 0) {
      console.warn(
          infeasible.length
              + " of "
              + shown.size()
              + " points are infeasible, so their values cannot be trusted. Point "
              + (infeasible[0] + 1)
              + ": "
              + shown.get(infeasible[0]).infeasible()
              + ".");
    }
  }
}
