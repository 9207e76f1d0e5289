package org.deepsam.simulation.experiment;

import java.util.Arrays;
import java.util.List;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.StationaryDistribution;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.firstorder.LinearSolution;
import org.deepsam.solver.firstorder.LinearSolutions;
import org.deepsam.solver.model.MarkovChain;

/** Some series in the linear solution at one point: y = ȳ + C·s. */
public final class LinearResponse {
  private final Economy economy;
  private final LinearSolution solution;
  private final double[] steadyLevels;
  private final Dense slopes;

  /** S, the change in s with the weight on each aggregate state. */
  private final Dense ofWeights;

  /** Refuses a series that a large model's summary cannot carry. */
  public LinearResponse(LinearSolutions solutions, SteadyState steady, List<String> series) {
    economy = solutions.steadyStates().economy();
    solution = solutions.at(steady);
    int[] positions = economy.series().positions(series);
    slopes = solutions.series(solution, positions);
    for (int e = 0; e < positions.length; e++) {
      if (!Arrays.stream(slopes.row(e)).allMatch(Double::isFinite)) {
        throw new BadInputException(
            "the linear solution cannot report "
                + series.get(e)
                + (solutions.isSparse()
                    ? ", because it keeps only a summary of this model's distribution. Take it out"
                        + " of the experiment's series, or observe the sums of it that you need."
                    : ", which has no slope at the steady state. Take it out of the experiment's"
                        + " series."));
      }
    }
    double[] all =
        Arrays.stream(positions).allMatch(at -> at < economy.observables().size())
            ? steady.observables()
            : Vectors.concat(
                steady.observables(), economy.detailsAt(steady, economy.stationary().shares()));
    steadyLevels = Vectors.tabulate(positions.length, e -> all[positions[e]]);
    int own = economy.unknowns().size();
    ofWeights =
        solution
            .state()
            .times(
                Dense.tabulate(
                    solution.state().columns(),
                    economy.stateCount(),
                    (row, z) -> row == own + z ? 1 : 0));
  }

  /**
   * The long-run mean while the economy moves among some states. Among all, that is the steady
   * state.
   */
  public InitialCondition meanAmong(int[] states) {
    double[] shares = StationaryDistribution.of(Shocks.confinedTo(chain(), states)).shares();
    double[] cells = solution.steady().distribution();
    if (Arrays.stream(states).distinct().count() == economy.stateCount()) {
      return new InitialCondition(parameters(), cells, steadyLevels, shares);
    }
    // Surprises undo the switches that agents expect: T·s = S·Qᵀ·p.
    double[] state =
        solution.motion().solve(ofWeights.times(generator(chain()).transposeTimes(shares)));
    double[] change = solution.unknowns().times(state);
    return new InitialCondition(
        parameters(),
        Vectors.tabulate(cells.length, e -> cells[e] + change[economy.valueCount() + e]),
        levels(state),
        shares);
  }

  /**
   * Its levels are those at time zero before any impulse, on average over the states that it may
   * start in.
   */
  public InitialCondition given(ScenarioPlan plan, double[] cells) {
    double[] state = stateAt(cells);
    Vectors.addScaled(state, 1, ofWeights.times(plan.shocks().initialShares(chain())));
    return new InitialCondition(parameters(), cells, levels(state), new double[0]);
  }

  /** Off its conserved totals, a path would follow the solver's pull back to them. */
  public void requireFeasible(InitialCondition start, int state) {
    SteadyState steady = solution.steady();
    if (!Arrays.equals(start.distribution(), steady.distribution())) {
      new SeriesWithoutNetwork(economy, state, parameters(), List.of())
          .fault(steady.values(), start.distribution())
          .ifPresent(
              fault -> {
                throw PathSimulator.failure("at its start", fault);
              });
    }
  }

  /** The s of some cells, before any weight is put on an aggregate state. */
  double[] stateAt(double[] cells) {
    double[] state = moved(Vectors.minus(cells, solution.steady().distribution()));
    Vectors.addScaled(state, -1, ofWeights.times(economy.stationary().shares()));
    return state;
  }

  /** The change in s with a change in the cells. */
  double[] moved(double[] change) {
    return solution
        .state()
        .times(
            Arrays.copyOf(
                Vectors.concat(new double[economy.valueCount()], change),
                solution.state().columns()));
  }

  double[] levels(double[] state) {
    double[] levels = slopes.times(state);
    Vectors.addScaled(levels, 1, steadyLevels);
    return levels;
  }

  static Dense generator(MarkovChain chain) {
    return StationaryDistribution.generator(chain.size(), chain::rate);
  }

  MarkovChain chain() {
    return economy.process().chainAt(parameters());
  }

  double[] parameters() {
    return solution.steady().parameters();
  }

  Economy economy() {
    return economy;
  }

  LinearSolution solution() {
    return solution;
  }

  Dense slopes() {
    return slopes;
  }

  Dense ofWeights() {
    return ofWeights;
  }
}
