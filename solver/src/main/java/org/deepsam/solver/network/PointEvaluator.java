package org.deepsam.solver.network;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.engine.BatchFunction;
import org.deepsam.solver.graph.Node;
import org.jspecify.annotations.Nullable;

/** The solution at distributions of the caller's choosing. */
public final class PointEvaluator {
  /** What the network gives at one point. The residual has an entry for each value. */
  public record Result(
      double[] values,
      double[] observables,
      double[] details,
      double[] residual,
      MeanSquares meanSquares,
      boolean inRegion,
      @Nullable String infeasible) {}

  private final Economy economy;
  private final Faults faults;
  private final BatchFunction function;

  public PointEvaluator(LoadedNetwork network) {
    economy = network.economy();
    Node state = Node.input(economy.stateCount());
    MasterEquation equation = network.equation();
    MasterEquation.InState at = equation.in(state);
    faults = new Faults(economy, at.terms());
    function =
        new BatchFunction(
            network.builder(1),
            List.of(equation.steady().node(), equation.departure(), state),
            Node.concat(
                List.of(
                    at.values(),
                    at.residual(),
                    at.terms().observables(),
                    at.terms().details(),
                    at.meanSquares(),
                    faults.node(),
                    network.regionExcess())));
  }

  public Result at(SteadyState steady, int state, double[] distribution) {
    double[] all =
        function.at(
            steady.packed(),
            Vectors.minus(distribution, steady.distribution()),
            Vectors.oneHot(economy.stateCount(), state));
    int n = economy.valueCount();
    int detailsFrom = 2 * n + economy.observables().size();
    int squaresFrom = detailsFrom + economy.details().size();
    int faultsFrom = squaresFrom + 2;
    return new Result(
        Arrays.copyOf(all, n),
        Arrays.copyOfRange(all, 2 * n, detailsFrom),
        Arrays.copyOfRange(all, detailsFrom, squaresFrom),
        Arrays.copyOfRange(all, n, 2 * n),
        MeanSquares.of(Arrays.copyOfRange(all, squaresFrom, faultsFrom)),
        all[all.length - 1] == 0 && economy.bounds().whyOutside(steady.parameters()).isEmpty(),
        faults
            .in(Arrays.copyOfRange(all, faultsFrom, all.length - 1), 0)
            .map(Fault::cause)
            .or(
                () ->
                    IntStream.range(2 * n, detailsFrom)
                        .filter(e -> !Double.isFinite(all[e]))
                        .mapToObj(e -> economy.observables().notANumber(e - 2 * n))
                        .findFirst())
            .orElse(null));
  }
}
