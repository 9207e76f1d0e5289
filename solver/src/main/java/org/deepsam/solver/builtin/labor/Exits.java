package org.deepsam.solver.builtin.labor;

import java.util.List;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.model.Equations;
import org.deepsam.solver.model.MarkovChain;
import org.deepsam.solver.model.Point;
import org.deepsam.solver.model.Range;
import org.deepsam.solver.model.Settings;
import org.jspecify.annotations.Nullable;

/**
 * Matches that end with full compensation, so the surplus does not feel them: firms exit at each
 * state's {@code exit} rate, and {@code matches-lost} gives the share lost at each switch.
 */
final class Exits {
  private final Tensor rates;
  private final @Nullable Tensor lost;

  Exits(Settings settings, MarkovChain chain) {
    List<Settings> each = settings.sections("states", MarkovChain.MAX_STATES);
    rates = Tensor.tabulate(chain.axis(), z -> each.get(z).number("exit", Range.NON_NEGATIVE, 0));
    lost =
        settings.has("matches-lost")
            ? Tensor.of(
                settings.table(
                    "matches-lost", chain.axis(), chain.axis(), new Range(0, true, 1, false)),
                chain.axis(),
                chain.nextAxis())
            : null;
  }

  Tensor rate(Point at) {
    return at.current(rates);
  }

  Equations addTo(Equations equations, Point at) {
    return lost == null
        ? equations
        : equations.atSwitch(at.distribution().times(at.current(lost).complement()));
  }
}
