package org.deepsam.solver.firstorder;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Seeds;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.steady.Outcome;
import org.deepsam.solver.steady.SteadyStateSolver;
import org.deepsam.solver.steady.SteadyStates;

/** Whether the linear solution can serve an economy, and the offer of it where it can. */
public final class LinearSuitability {
  private LinearSuitability() {}

  public static void require(Economy economy) {
    if (economy.jumpsAtSwitches()) {
      throw new BadInputException(
          "the linear solution cannot follow a distribution that jumps when the aggregate state"
              + " switches. Use the network, or first-order.");
    }
    if (economy.process().hasFreeSpeeds()
        && economy.bounds().probes(LinearSolutions.CORNERS_TRIED, new SplittableRandom(0)).stream()
            .map(economy.process()::speeds)
            .anyMatch(
                speeds ->
                    Arrays.stream(speeds)
                        .anyMatch(speed -> Math.abs(speed / speeds[0] - 1) > 1e-9))) {
      throw new BadInputException(
          "the linear solution needs the long-run shares of the aggregate states to be fixed, but a"
              + " parameter under free changes them. Fix that parameter, or use the network.");
    }
  }

  /** What ends a refusal of the global solution: a sentence, or nothing if it would not help. */
  public static String offer(Economy economy) {
    try {
      require(economy);
    } catch (BadInputException e) {
      return "";
    }
    return " For the linear solution, which needs no training, set solver.method = linear.";
  }

  /**
   * The same after a refusal whose cause, such as a missing steady state, may stop this solution
   * too.
   */
  public static String offerIfSolvable(SteadyStates steadyStates) {
    Economy economy = steadyStates.economy();
    if (!steadyStates
        .solveMost(
            economy.bounds().probes(LinearSolutions.CORNERS_TRIED, Seeds.stream(0, "offer")),
            SteadyStateSolver.TOLERANCE)
        .stream()
        .allMatch(Outcome::isFound)) {
      return "";
    }
    try {
      var unused =
          new LinearSolutions(steadyStates)
              .at(steadyStates.require(economy.bounds().centre()))
              .covariance();
    } catch (BadInputException | UntrustedResultException e) {
      return "";
    }
    return offer(economy).replaceFirst(" ", "\n");
  }
}
