package org.deepsam.jobs.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.deepsam.common.Vectors;
import org.deepsam.jobs.input.Inputs;
import org.deepsam.jobs.input.PointsFile;
import org.deepsam.jobs.stages.StoredSolution;
import org.deepsam.simulation.simulator.LoadedSolution;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.engine.reference.ReferenceEngine;
import org.deepsam.solver.network.PointEvaluator;
import org.deepsam.solver.steady.Outcome;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "evaluate",
    description = "Give the solution's values, observables and residual at your own distributions.")
@SuppressWarnings("NullAway.Init") // picocli fills in the fields.
final class EvaluateCommand extends DirectoryCommand {
  @Option(
      names = "--points",
      required = true,
      paramLabel = "FILE",
      description =
          "A JSON array of {\"state\", \"distribution\", \"parameters\"}; the parameters are"
              + " optional.")
  String points;

  record Shown(
      double[] values,
      Map<String, Object> observables,
      Map<String, Object> details,
      double[] residual,
      double residualRms,
      boolean insideTrainingRegion,
      @Nullable String infeasible,
      boolean current) {}

  @Override
  Result execute() {
    LoadedSolution solved =
        solution(directory().latest("solve", StoredSolution.class), new ReferenceEngine());
    boolean current = checkCurrent();
    Economy economy = solved.economy();
    Inputs inputs = host().inputs();
    List<PointsFile.Query> queries =
        PointsFile.read(inputs.find(points, null, "--points"), inputs, economy);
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
                        r.values(),
                        economy.observables().split(r.observables()),
                        economy.details().split(r.details()),
                        r.residual(),
                        Math.sqrt(Vectors.meanSquare(r.residual())),
                        r.inRegion(),
                        r.infeasible(),
                        current))
            .toList();
    long outside = shown.stream().filter(point -> !point.insideTrainingRegion()).count();
    if (outside > 0) {
      console()
          .warn(
              outside
                  + " of "
                  + shown.size()
                  + " points lie outside the training region, where the values cannot be trusted.");
    }
    int[] infeasible =
        IntStream.range(0, shown.size()).filter(p -> shown.get(p).infeasible() != null).toArray();
    if (infeasible.length > 0) {
      console()
          .warn(
              infeasible.length
                  + " of "
                  + shown.size()
                  + " points are infeasible, so their values cannot be trusted. Point "
                  + (infeasible[0] + 1)
                  + ": "
                  + shown.get(infeasible[0]).infeasible()
                  + ".");
    }
    Columns table =
        Columns.byObservable(
            economy,
            IntStream.rangeClosed(1, shown.size()).mapToObj(p -> "point " + p).toList(),
            results.stream().map(PointEvaluator.Result::observables).toList());
    table.addLabelled("residual (RMS)", shown.stream().map(Shown::residualRms));
    table.addLabelled("inside region", shown.stream().map(Shown::insideTrainingRegion));
    return new Result(shown, table.toString());
  }
}
