package org.deepsam.jobs.experiment;

import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.deepsam.common.Text;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.simulation.moments.MomentCalculator;
import org.deepsam.simulation.moments.MomentParser;
import org.deepsam.simulation.moments.Series;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.model.Parameter;
import org.deepsam.solver.model.Range;
import org.deepsam.solver.steady.SteadyStates;

/**
 * Recalibrates one fixed parameter of a scenario, so that its steady state meets a target.
 *
 * @param value of the parameter that does so
 */
record HeldTarget(String parameter, double value) {
  private static final int MAX_STEPS = 60;
  private static final int MAX_HALVINGS = 12;
  private static final double TOLERANCE = 1e-8;

  /**
   * Reads the block {@code hold}. Without a {@code value}, the target is held where the job itself
   * has it.
   */
  static HeldTarget read(ConfigSettings hold, Economy job, Economy changed) {
    String name = hold.text("parameter");
    Parameter parameter =
        changed.parameters().stream()
            .filter(one -> one.name().equals(name))
            .findFirst()
            .orElseThrow(
                () ->
                    hold.error(
                        "parameter",
                        "names no parameter. "
                            + Text.suggest(
                                name,
                                changed.parameters().stream().map(Parameter::name).toList())));
    double target =
        hold.has("value")
            ? hold.number("value", Range.ANY)
            : steadyValue(hold, job).applyAsDouble(Map.of());
    ToDoubleFunction<Map<String, Double>> reached = steadyValue(hold, changed);
    DoubleUnaryOperator error =
        value ->
            parameter.allowed().contains(value)
                ? reached.applyAsDouble(Map.of(name, value)) - target
                : Double.NaN;
    double root = root(error, parameter.value(), TOLERANCE * (target == 0 ? 1 : Math.abs(target)));
    if (Double.isNaN(root)) {
      throw hold.error(
          "target",
          "cannot be held at "
              + Text.rounded(target, 6)
              + " by any "
              + name
              + " that was tried. Set a nearer value of "
              + name
              + " in the scenario, or choose another parameter");
    }
    return new HeldTarget(name, root);
  }

  /**
   * At the mean aggregate state, with some parameters changed. NaN where there is no steady state.
   */
  private static ToDoubleFunction<Map<String, Double>> steadyValue(
      ConfigSettings hold, Economy economy) {
    List<String> entries = economy.observables().entries();
    Series series =
        new MomentParser(entries)
            .parse("mean(" + hold.text("target") + ")", hold.place("target"))
            .parts()
            .get(0)
            .first();
    // Each search starts from the last one's result, which saves a large model most of its work.
    AtomicReference<SteadyState> last = new AtomicReference<>();
    return changes -> {
      try {
        SteadyStates search = SteadyStates.atMeanState(economy.fixedAt(changes));
        SteadyState near = last.get();
        SteadyState steady =
            near == null ? search.require(new double[0]) : search.require(new double[0], near);
        last.set(steady);
        double[] observed = steady.observables();
        return MomentCalculator.inSample(
            series,
            series
                .observables()
                .distinct()
                .collect(
                    Collectors.toMap(
                        name -> name, name -> new double[] {observed[entries.indexOf(name)]})))[0];
      } catch (UntrustedResultException none) {
        return Double.NaN;
      }
    };
  }

  /** Secant steps, each halved until it comes nearer. NaN if they stall. */
  private static double root(DoubleUnaryOperator error, double start, double tolerance) {
    double x = start;
    double f = error.applyAsDouble(x);
    double nudge = x == 0 ? 1e-3 : -1e-3 * x;
    double slope = (error.applyAsDouble(x + nudge) - f) / nudge;
    for (int step = 0; step < MAX_STEPS && Math.abs(f) > tolerance; step++) {
      double move = -f / slope;
      double next = error.applyAsDouble(x + move);
      for (int halving = 0; !(Math.abs(next) < Math.abs(f)); halving++) {
        if (halving == MAX_HALVINGS) {
          return Double.NaN;
        }
        move /= 2;
        next = error.applyAsDouble(x + move);
      }
      slope = (next - f) / move;
      x += move;
      f = next;
    }
    return Math.abs(f) <= tolerance ? x : Double.NaN;
  }
}
