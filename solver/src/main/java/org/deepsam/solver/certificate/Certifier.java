package org.deepsam.solver.certificate;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.deepsam.common.Progress;
import org.deepsam.common.Seeds;
import org.deepsam.common.Text;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.ParameterBounds;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.firstorder.FirstOrderSolution;
import org.deepsam.solver.network.Fault;
import org.deepsam.solver.network.LoadedNetwork;
import org.deepsam.solver.network.MeanSquares;
import org.deepsam.solver.network.Tolerance;
import org.deepsam.solver.paths.Batch;
import org.deepsam.solver.paths.Start;
import org.deepsam.solver.steady.Outcome;
import org.deepsam.solver.steady.SteadyStateSolver;

/** Judges networks for one economy, at the centre of the bounds, at corners and inside. */
public final class Certifier {
  private static final int PROBES_PER_CORNER = 4;

  /**
   * Holding an extreme state for decades may be infeasible under any policy, so this share of such
   * paths may fail. None that follows the chain may fail.
   */
  private static final double STRESS_FAILURES_ALLOWED = 0.5;

  private final Economy economy;
  private final SteadyStateSolver steadyStates;
  private final FirstOrderSolution firstOrder;

  private final Tolerance tolerance;
  private final long seed;
  private final String trainMore;

  /**
   * @param tolerance if it is in the model's units, the user has set it, and the estimated error
   *     does not refuse a solution
   * @param advice what to change when more training would help
   */
  public Certifier(
      Economy economy,
      SteadyStateSolver steadyStates,
      FirstOrderSolution firstOrder,
      Tolerance tolerance,
      long seed,
      String advice) {
    this.economy = economy;
    this.steadyStates = steadyStates;
    this.firstOrder = firstOrder;

    this.tolerance = tolerance;
    this.seed = seed;
    trainMore =
        advice + (economy.bounds().size() == 0 ? "." : "; or narrow the bounds under free.");
  }

  /** An economy without shocks is judged along transitions, which start from the given samples. */
  public Certificate certify(
      LoadedNetwork network,
      MeanSquares heldOut,
      Supplier<List<Start>> samples,
      Progress progress) {
    SplittableRandom random = Seeds.stream(seed, "certificate");
    ParameterBounds bounds = economy.bounds();
    List<SteadyState> probes =
        steadyStates
            .solveMost(
                bounds.probes(Math.min(Batch.LANES, PROBES_PER_CORNER << bounds.size()), random),
                SteadyStateSolver.TOLERANCE)
            .stream()
            .filter(Outcome::isFound)
            .map(Outcome::get)
            .toList();
    StressPaths stress = new StressPaths(network, probes);
    stress.run(random, progress);
    // Every other probe gives as many corners as inner points.
    int stride = probes.size() > Batch.LANES / 2 ? 2 : 1;
    List<Start> starts =
        economy.hasShocks()
            ? SolutionError.startsAt(
                IntStream.range(0, probes.size())
                    .filter(p -> p % stride == 0)
                    .mapToObj(probes::get)
                    .toList())
            : samples.get();
    SolutionError error =
        SolutionError.estimate(
            network, starts, new SolutionError.Setting(firstOrder, stress.spectrum(), seed));
    Accuracy accuracy =
        new Accuracy(
            heldOut.scaled(),
            stress.residual().scaled(),
            error.byObservable(economy.observables()));

    List<String> failures = new ArrayList<>();
    tooLarge("on fresh samples", heldOut, tolerance).ifPresent(failures::add);
    stress.instabilities().stream().findFirst().map(this::describe).ifPresent(failures::add);
    failedPath(stress, error).ifPresent(failures::add);
    if (stress.failedShare() < 1) {
      tooLarge("along simulated paths", stress.residual(), tolerance)
          .or(
              () ->
                  stress
                      .worst(tolerance)
                      .flatMap(
                          worst ->
                              tooLarge(
                                  "along paths" + locate(worst.getKey()),
                                  worst.getValue(),
                                  tolerance.forOnePath())))
          .ifPresent(failures::add);
    }
    if (tolerance.scaled() && accuracy.worstError() > Accuracy.LIMIT && failures.isEmpty()) {
      failures.add(
          "The "
              + Accuracy.describeWorst(accuracy.errors())
              + ", above "
              + Text.percent(Accuracy.LIMIT)
              + ". "
              + trainMore);
    }
    return new Certificate(
        heldOut.weighted(),
        stress.residual().weighted(),
        stress.slowestEigenvalue(),
        stress.spectrum(),
        failures,
        accuracy);
  }

  private Optional<String> failedPath(StressPaths stress, SolutionError error) {
    boolean stressCounts = stress.failedShare() > STRESS_FAILURES_ALLOWED;
    // A sample at the edge of the region may leave it on its way back to the steady state.
    boolean ownCount = economy.hasShocks() || 2 * error.failures().size() > Batch.LANES;
    return Stream.concat(
            ownCount ? error.failures().stream() : Stream.empty(),
            stressCounts ? stress.failures().stream() : Stream.empty())
        .findFirst()
        .map(
            path -> {
              Fault fault = Objects.requireNonNull(path.fault());
              return "A simulated path failed ("
                  + fault.cause()
                  + ")"
                  + locate(path.end().steady())
                  + ". "
                  + switch (fault.kind()) {
                    case UNDEFINED ->
                        "Define it so that it is one in every state that the economy reaches.";
                    case INFEASIBLE ->
                        "If the model allows that under shocks of this size, change its parameters."
                            + " Otherwise: "
                            + trainMore;
                    default -> trainMore;
                  };
            });
  }

  private String describe(StressPaths.Instability found) {
    return "The distribution is unstable in state "
        + economy.stateNames().get(found.state())
        + locate(found.at())
        + " (eigenvalue "
        + Text.rounded(found.eigenvalue(), 3)
        + "), so training found an explosive solution. Raise solver.warm-up or try another seed.";
  }

  private Optional<String> tooLarge(String where, MeanSquares residual, Tolerance allowed) {
    return allowed.allows(residual)
        ? Optional.empty()
        : Optional.of(
            "The mean squared "
                + (allowed.scaled() ? "scaled " : "")
                + "residual "
                + where
                + " is "
                + Text.rounded(allowed.measure(residual), 2)
                + ", above "
                + Text.rounded(allowed.limit(), 2)
                + ". "
                + trainMore);
  }

  private String locate(SteadyState steady) {
    return economy.bounds().locate(steady.parameters());
  }
}
