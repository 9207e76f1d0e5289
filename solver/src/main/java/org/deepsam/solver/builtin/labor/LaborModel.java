package org.deepsam.solver.builtin.labor;

import java.util.List;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.model.Anchor;
import org.deepsam.solver.model.Equations;
import org.deepsam.solver.model.MarkovChain;
import org.deepsam.solver.model.Model;
import org.deepsam.solver.model.Noise;
import org.deepsam.solver.model.Point;
import org.deepsam.solver.model.Range;
import org.deepsam.solver.model.Settings;

/** Joins the {@link Market}'s equations to the region and the features that training uses. */
final class LaborModel implements Model {
  private static final int FITTING_ROUNDS = 4;
  private static final Range WIDTH = Range.closed(0, 1);

  private final LaborCalibration calibration;
  private final Axis i;
  private final Axis j;
  private final double unemploymentWidth;
  private final double workerNoise;
  private final double firmNoise;
  private final double cellNoise;

  LaborModel(LaborCalibration calibration, Settings settings) {
    this.calibration = calibration;
    i = calibration.workers;
    j = calibration.firms;
    unemploymentWidth = settings.number("region.unemployment", WIDTH, 0.255);
    workerNoise = settings.number("region.workers", WIDTH, 0.05);
    firmNoise = settings.number("region.firms", WIDTH, 0.07);
    cellNoise = settings.number("region.cells", WIDTH, 0.03);
  }

  @Override
  public MarkovChain states() {
    return calibration.states;
  }

  @Override
  public Tensor guessValues() {
    return calibration.layout.join(
        Tensor.of(0.3),
        Tensor.of(1 / calibration.rho.value()),
        Tensor.of(calibration.entryCost.value()),
        Tensor.of(0));
  }

  @Override
  public Tensor guessDistribution() {
    return calibration.density.times(0.85).expand(List.of(i, j));
  }

  @Override
  public Equations equations(Point at) {
    Equations market =
        calibration.separations.constrain(new Market(calibration, at).equations(), at);
    return calibration.switching.addTo(calibration.exits.addTo(market, at), at);
  }

  /** Unemployment by worker and vacancies by firm, each relative to its level, and what remains. */
  @Override
  public List<Tensor> features(Tensor departure, Anchor steady) {
    Tensor rows = departure.mean(j);
    Tensor columns = departure.mean(i).minus(rows.mean());
    return List.of(
        rows.times(2).over(steady.observable("U_by_worker").times(calibration.density)),
        columns.times(2).over(steady.observable("V")),
        departure.minus(rows).minus(columns));
  }

  /** The value functions are discounted at ρ alone, so they move further than the surplus. */
  @Override
  public Tensor valueScale(Anchor steady) {
    Tensor scale = calibration.layout.surplus(steady.values()).pow(2).mean().sqrt().times(0.15);
    return calibration.layout.join(scale, scale.times(4), scale.times(4), scale);
  }

  /** Draws the two marginals, then fits noisy cells to them by proportional scaling. */
  @Override
  public Tensor perturb(Tensor centre, Anchor steady, Noise noise) {
    Tensor shock =
        noise.uniform().times(unemploymentWidth).plus(noise.normal(i).times(workerNoise));
    Tensor employed =
        calibration
            .density
            .minus(calibration.density.minus(centre.mean(j)).times(shock.exp()))
            .over(calibration.density)
            .atLeast(0.01)
            .times(calibration.density);
    Tensor filled =
        centre.mean(i).plus(noise.normal(j).times(firmNoise).times(steady.observable("V")));
    Tensor producing = filled.minus(filled.mean()).plus(employed.mean()).atLeast(0.01);
    Tensor g = centre.times(noise.normal(i, j).times(cellNoise).exp());
    for (int round = 0; round < FITTING_ROUNDS; round++) {
      g = g.times(employed.over(g.mean(j)));
      g = g.times(producing.over(g.mean(i)));
    }
    return g;
  }

  /** All the equations are in units of output, so they weigh alike. */
  @Override
  public Tensor residualWeight(Anchor steady) {
    return Tensor.of(1);
  }
}
