package org.deepsam.solver.builtin.labor;

import java.util.List;
import java.util.Optional;
import org.deepsam.solver.builtin.ShockParameters;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.model.MarkovChain;
import org.deepsam.solver.model.Parameter;
import org.deepsam.solver.model.Point;
import org.deepsam.solver.model.Range;
import org.deepsam.solver.model.Settings;

/** The labour model's grid, parameters and aggregate states. */
final class LaborCalibration {
  /** Newton's method and the stability check are cubic in the number of cells. */
  private static final int MAX_CELLS = 625;

  /** Job-to-job moves take workers × firms² terms. */
  private static final int MAX_SIDE = 40;

  final Axis workers;
  final Axis firms;
  final MarkovChain states;
  final Parameter rho;
  final Parameter beta;
  final Parameter kappa;
  final Parameter nu;
  final Parameter entryCost;
  final Parameter benefit;
  final Parameter eta;
  final Parameter phi;
  final Parameter xi;
  final Parameter xiEmployed;

  /** Output of a match at productivity one, by worker and firm. */
  final Tensor production;

  /** By state. */
  private final Tensor productivity;

  private final Optional<Parameter> productivityShock;
  final ShockParameters switching;

  /** Of workers by type, with mean one. */
  final Tensor density;

  final Separations separations;
  final Exits exits;
  final ValueLayout layout;

  LaborCalibration(Settings settings) {
    workers = Axis.of("worker", settings.integer("grid.workers", 1, MAX_SIDE));
    firms = Axis.of("firm", settings.integer("grid.firms", 1, MAX_SIDE));
    if (workers.size() * firms.size() > MAX_CELLS) {
      throw settings.error(
          "grid", "has " + workers.size() * firms.size() + " cells; the limit is " + MAX_CELLS);
    }
    states = MarkovChain.read(settings);
    rho = settings.parameter("rho", Range.POSITIVE);
    beta = settings.parameter("beta", new Range(0, true, 1, false));
    kappa = settings.parameter("kappa", Range.POSITIVE);
    nu = settings.parameter("nu", Range.open(0, 1));
    entryCost = settings.parameter("c", Range.POSITIVE);
    benefit = settings.parameter("b", Range.ANY);
    separations = new Separations(settings, states.axis(), workers, firms);
    exits = new Exits(settings, states);
    eta = settings.parameter("eta", Range.NON_NEGATIVE);
    phi = settings.parameter("phi", Range.NON_NEGATIVE);
    xi = settings.parameter("xi", Range.POSITIVE);
    xiEmployed = settings.parameter("xi-e", Range.NON_NEGATIVE);
    List<Settings> each = settings.sections("states", MarkovChain.MAX_STATES);
    productivity =
        Tensor.tabulate(states.axis(), z -> each.get(z).number("productivity", Range.POSITIVE));
    productivityShock =
        ShockParameters.optional(settings, "productivity-shock", Range.NON_NEGATIVE);
    switching = new ShockParameters(settings, states);
    Tensor counts =
        settings.has("worker-density")
            ? Tensor.of(settings.numbers("worker-density", workers, Range.POSITIVE), workers)
            : Tensor.tabulate(workers, i -> 1);
    density = counts.over(counts.mean());
    layout = new ValueLayout(workers, firms, settings.flag("value-functions", false));
    production =
        settings.has("production")
            ? Tensor.of(settings.table("production", workers, firms, Range.ANY), workers, firms)
            : Tensor.tabulate(
                workers,
                firms,
                (i, j) ->
                    0.6
                        + 0.4
                            * Math.pow(Math.sqrt(type(workers, i)) + Math.sqrt(type(firms, j)), 2));
  }

  /** In the current state. The size of the shock scales log productivity. */
  Tensor productivity(Point at) {
    return at.current(
        productivityShock.map(size -> productivity.pow(at.parameter(size))).orElse(productivity));
  }

  /** Types sit at the midpoints of equal cells of [0, 1]. */
  static double type(Axis axis, int entry) {
    return (entry + 0.5) / axis.size();
  }
}
