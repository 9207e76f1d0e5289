package org.deepsam.solver.builtin.labor;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.deepsam.solver.builtin.ShockParameters;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.model.Equations;
import org.deepsam.solver.model.MarkovChain;
import org.deepsam.solver.model.Parameter;
import org.deepsam.solver.model.Point;
import org.deepsam.solver.model.Range;
import org.deepsam.solver.model.Settings;

/**
 * The rate of exogenous separation, by state and cell. In each state it is {@code
 * parameters.delta-in.STATE}, or else the state's own {@code delta}, or else {@code
 * parameters.delta} plus the state's {@code delta-shift}; then {@code
 * parameters.delta-scale.STATE.WORKER} multiplies it, as do the factors by firm type.
 */
final class Separations {
  private final Axis states;
  private final Optional<Parameter> size;
  private final List<Function<Point, Tensor>> byState = new ArrayList<>();

  Separations(Settings settings, Axis states, Axis workers, Axis firms) {
    this.states = states;
    size = ShockParameters.optional(settings, "separation-shock", Range.NON_NEGATIVE);
    List<Settings> each = settings.sections("states", MarkovChain.MAX_STATES);
    // The range also limits the bounds, so no draw has a negative rate.
    double least =
        each.stream()
            .mapToDouble(state -> -state.number("delta-shift", Range.ANY, 0))
            .reduce(0, Math::max);
    Parameter common = settings.parameter("delta", Range.open(least, Double.POSITIVE_INFINITY));
    for (Settings state : each) {
      String name = state.text("name");
      Function<Point, Tensor> own = ownRate(state, common, workers, firms);
      Optional<Parameter> replaced =
          ShockParameters.optional(settings, "delta-in." + name, Range.POSITIVE);
      List<Optional<Parameter>> scales =
          workers.labels().stream()
              .map(
                  worker ->
                      ShockParameters.optional(
                          settings, "delta-scale." + name + "." + worker, Range.POSITIVE))
              .toList();
      Optional<Parameter> slope =
          ShockParameters.optional(settings, "delta-firm-slope." + name, Range.ANY);
      Optional<Parameter> curve =
          ShockParameters.optional(settings, "delta-firm-curve." + name, Range.ANY);
      Tensor y = Tensor.tabulate(firms, k -> LaborCalibration.type(firms, k) - 0.5);
      byState.add(
          at -> {
            Tensor rate = replaced.map(at::parameter).orElseGet(() -> own.apply(at));
            rate = slope.isEmpty() ? rate : rate.times(y.times(at.parameter(slope.get())).exp());
            rate =
                curve.isEmpty()
                    ? rate
                    : rate.times(y.pow(2).times(at.parameter(curve.get())).exp());
            return scales.stream().allMatch(Optional::isEmpty)
                ? rate
                : rate.times(
                    Tensor.stack(
                        workers,
                        scales.stream()
                            .map(scale -> scale.map(at::parameter).orElse(Tensor.of(1)))
                            .toList()));
          });
    }
  }

  private Function<Point, Tensor> ownRate(
      Settings state, Parameter common, Axis workers, Axis firms) {
    if (!state.has("delta")) {
      double shift = state.number("delta-shift", Range.ANY, 0);
      return at -> at.parameter(common).plus(ShockParameters.sized(Tensor.of(shift), size, at));
    }
    if (state.has("delta-shift")) {
      throw state.error("delta-shift", "cannot be combined with delta");
    }
    Tensor rate =
        state.isList("delta")
            ? Tensor.of(state.table("delta", workers, firms, Range.POSITIVE), workers, firms)
            : Tensor.of(state.number("delta", Range.POSITIVE));
    return at -> rate;
  }

  /** The range of delta allows for the shifts only at their configured size. */
  Equations constrain(Equations equations, Point at) {
    return size.isPresent() ? equations.requireNonNegative("separation rate", at(at)) : equations;
  }

  Tensor at(Point at) {
    return at.current(Tensor.stack(states, byState.stream().map(rate -> rate.apply(at)).toList()));
  }
}
