package org.deepsam.solver.builtin.household;

import java.util.List;
import java.util.function.UnaryOperator;
import org.deepsam.solver.economy.Hints;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.model.Anchor;
import org.deepsam.solver.model.Equations;
import org.deepsam.solver.model.Noise;
import org.deepsam.solver.model.Point;
import org.deepsam.solver.model.Range;
import org.deepsam.solver.model.Settings;

/** The state is the mass of households at each wealth node and labour state. */
class GridModel extends HouseholdModel {
  /** The second-order steps let a mass of nearly nothing dip below zero by about this much. */
  private static final double MASS_SLACK = 1e-4;

  private static final Axis HARMONICS = Axis.of("harmonic", 6);

  final double capitalWidth;
  private final double shapeNoise;
  private final Tensor waves;

  GridModel(Households households, Settings settings) {
    super(households);
    capitalWidth = settings.number("region.capital", Range.closed(0, 0.5), 0.2);
    shapeNoise = settings.number("region.shape", Range.closed(0, 1), 0.1);
    int last = households.nodes.size() - 1;
    waves =
        Tensor.tabulate(
            HARMONICS, households.nodes, (m, k) -> StrictMath.cos(Math.PI * (m + 1) * k / last));
  }

  @Override
  public Tensor guessDistribution() {
    // A gamma density of shape three, around the guess of capital.
    Tensor density =
        households
            .wealth
            .pow(2)
            .times(households.wealth.times(-3 / households.guessCapital()).exp());
    return density
        .over(density.sum().times(2))
        .expand(List.of(households.nodes, households.labour));
  }

  @Override
  public Equations equations(Point at) {
    Tensor g = at.distribution();
    return households
        .equations(at, g, at.population(), UnaryOperator.identity())
        .requireNonNegative("mass", g.plus(MASS_SLACK))
        .conserve("mass", g.sum(households.nodes).minus(0.5));
  }

  /** Capital, which alone sets prices, and a few smooth functions that say how it will move. */
  @Override
  @Hints.OnlyIfSmall
  public List<Tensor> features(Tensor departure, Anchor steady) {
    Tensor capital =
        departure.times(households.wealth).sum(households.nodes).over(steady.observable("K"));
    return List.of(
        capital.sum().times(5),
        capital.at(households.labour, 1).minus(capital.at(households.labour, 0)).times(3),
        departure.times(waves).sum(households.nodes).times(3));
  }

  /** An exponential tilt moves capital; smooth noise changes the shape. */
  @Override
  @Hints.OnlyIfSmall
  public Tensor perturb(Tensor centre, Anchor steady, Noise noise) {
    Tensor gap = households.wealth.minus(steady.observable("K"));
    Tensor variance = gap.pow(2).times(steady.distribution()).sum();
    Tensor tilt = noise.uniform().times(capitalWidth).times(steady.observable("K")).over(variance);
    Tensor shape =
        noise.normal(HARMONICS, households.labour).times(waves).sum(HARMONICS).times(shapeNoise);
    // The bound keeps the tilt from piling mass into the far tail.
    return centre.times(gap.times(tilt).over(1.5).tanh().times(1.5).plus(shape).exp());
  }
}
