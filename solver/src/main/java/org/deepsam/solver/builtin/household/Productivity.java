package org.deepsam.solver.builtin.household;

import java.util.Optional;
import java.util.stream.IntStream;
import org.deepsam.solver.builtin.ShockParameters;
import org.deepsam.solver.economy.Diffusion;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.model.Equations;
import org.deepsam.solver.model.MarkovChain;
import org.deepsam.solver.model.Parameter;
import org.deepsam.solver.model.Point;
import org.deepsam.solver.model.Range;
import org.deepsam.solver.model.Settings;

/**
 * Log productivity about its mean: an Ornstein-Uhlenbeck process, or a chain that stands for it.
 */
final class Productivity {
  private static final String STEPS = "productivity.steps";
  private static final String CONTINUOUS = "continuous";

  final MarkovChain states;

  private final boolean continuous;
  private final double reversion;
  private final double volatility;
  private final Tensor levels;
  private final Optional<Parameter> size;
  private final ShockParameters switching;

  Productivity(Settings settings) {
    String steps = settings.text(STEPS);
    continuous = steps.equals(CONTINUOUS);
    if (!continuous && steps.matches("\\p{L}.*")) {
      throw settings.error(STEPS, "must be a whole number or " + CONTINUOUS + ", not " + steps);
    }
    int n = continuous ? 0 : settings.integer(STEPS, 0, MarkovChain.MAX_STATES - 1);
    reversion =
        settings.number(
            "productivity.reversion",
            continuous ? new Range(0, false, Diffusion.MAX_REVERSION, true) : Range.POSITIVE);
    volatility = settings.number("productivity.volatility", Range.NON_NEGATIVE);

    // The Rouwenhorst chain has the process's mean reversion and variance.
    double reach = volatility * Math.sqrt(n / (2 * reversion));
    double[] rates = new double[(n + 1) * (n + 1)];
    for (int k = 0; k < n; k++) {
      rates[k * (n + 2) + 1] = (n - k) * reversion / 2;
      rates[(k + 1) * (n + 2) - 1] = (k + 1) * reversion / 2;
    }
    states = new MarkovChain(IntStream.rangeClosed(0, n).mapToObj(k -> "z" + k).toList(), rates);
    levels = Tensor.tabulate(states.axis(), k -> n == 0 ? 0 : reach * (2.0 * k / n - 1));
    size = ShockParameters.optional(settings, "productivity-shock", Range.NON_NEGATIVE);
    switching = new ShockParameters(settings, states);
  }

  Tensor shock(Point at) {
    if (!continuous) {
      return ShockParameters.sized(at.current(levels), size, at);
    }
    return at.shock(
        "z",
        ShockParameters.sized(Tensor.of(volatility / Math.sqrt(2 * reversion)), size, at),
        switching.sped(Tensor.of(reversion), at));
  }

  /** Adds the chain's rates, if any is a parameter. */
  Equations addTo(Equations equations, Point at) {
    return continuous ? equations : switching.addTo(equations, at);
  }
}
