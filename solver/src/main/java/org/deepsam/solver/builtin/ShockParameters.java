package org.deepsam.solver.builtin;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.model.Equations;
import org.deepsam.solver.model.MarkovChain;
import org.deepsam.solver.model.Parameter;
import org.deepsam.solver.model.Point;
import org.deepsam.solver.model.Range;
import org.deepsam.solver.model.Settings;

/** The optional parameters that let a built-in model's shocks be estimated. */
public final class ShockParameters {
  private final MarkovChain chain;
  private final Optional<Parameter> speed;
  private final List<Optional<Parameter>> exitRates;

  /** Reads {@code switching-speed} and {@code exit-rate.STATE}. */
  public ShockParameters(Settings settings, MarkovChain chain) {
    this.chain = chain;
    speed = optional(settings, "switching-speed", Range.POSITIVE);
    exitRates =
        chain.axis().labels().stream()
            .map(state -> optional(settings, "exit-rate." + state, new Range(0, false, 365, true)))
            .toList();
    for (int z = 0; z < chain.size(); z++) {
      if (exitRates.get(z).isPresent() && chain.exitRate(z) == 0) {
        throw settings.error(
            "parameters.exit-rate." + chain.axis().labels().get(z),
            "needs a destination, but switching has no rate out of that state");
      }
    }
  }

  /** A parameter that exists only if the user has set it. */
  public static Optional<Parameter> optional(Settings settings, String name, Range allowed) {
    return settings.has("parameters." + name)
        ? Optional.of(settings.parameter(name, allowed))
        : Optional.empty();
  }

  /** A shock times its size, if that is a parameter. */
  public static Tensor sized(Tensor shock, Optional<Parameter> size, Point at) {
    return size.map(factor -> shock.times(at.parameter(factor))).orElse(shock);
  }

  /** A rate times {@code switching-speed}, if that is a parameter. */
  public Tensor sped(Tensor rate, Point at) {
    return sized(rate, speed, at);
  }

  /** Adds the rates of switching to a model's equations, if any is a parameter. */
  public Equations addTo(Equations equations, Point at) {
    if (speed.isEmpty() && exitRates.stream().allMatch(Optional::isEmpty)) {
      return equations;
    }
    List<Tensor> byState =
        IntStream.range(0, chain.size())
            .mapToObj(
                z ->
                    exitRates
                        .get(z)
                        .map(rate -> at.parameter(rate).over(chain.exitRate(z)))
                        .orElse(Tensor.of(1)))
            .toList();
    return equations.switchingSpeed(sped(Tensor.stack(chain.axis(), byState), at));
  }
}
