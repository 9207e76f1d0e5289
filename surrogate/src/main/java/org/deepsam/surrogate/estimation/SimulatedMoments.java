package org.deepsam.surrogate.estimation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.RealMatrix;
import org.deepsam.common.Text;
import org.deepsam.simulation.moments.Moment;
import org.deepsam.simulation.moments.SampleDesign;
import org.deepsam.simulation.simulator.LongRun;
import org.deepsam.simulation.simulator.SampleSimulator;
import org.deepsam.simulation.simulator.Simulated;
import org.deepsam.simulation.simulator.SimulationPlan;
import org.deepsam.simulation.simulator.Solved;
import org.deepsam.solver.economy.AggregateProcess;
import org.deepsam.solver.economy.ParameterBounds;
import org.deepsam.surrogate.fit.Column;
import org.deepsam.surrogate.fit.Surrogate;
import org.jspecify.annotations.Nullable;

/** A solved model and its surrogate, as the {@link Estimator} sees them. */
public final class SimulatedMoments implements Estimator.Source {
  private static final int REPLICATES = 12;

  /** A moment is suggested only if the surrogate knows it this well. */
  private static final double SUGGESTED_ERROR = 0.02;

  private static final double POOR_ERROR = 0.01;

  private final ParameterBounds bounds;
  private final LongRun simulator;
  private final SimulationPlan plan;
  private final List<Moment> swept;
  private final AggregateProcess switching;
  private final @Nullable SampleSimulator samples;
  private final Surrogate surrogate;
  private final Targets targets;

  /**
   * {@code swept} are the columns of the sweep that the surrogate was fitted to, under the plan.
   */
  public SimulatedMoments(
      Solved solved,
      SimulationPlan plan,
      List<Moment> swept,
      Surrogate surrogate,
      Objective objective) {
    this.plan = plan;
    this.swept = swept;
    this.surrogate = surrogate;
    bounds = solved.economy().bounds();
    switching = solved.economy().process();
    targets = objective.targets();
    simulator = solved.longRun(plan, targets.moments());
    SampleDesign design = objective.design();
    samples = design == null ? null : new SampleSimulator(solved, design, targets.moments());
  }

  @Override
  public List<double[]> samples(double[] point, int count) {
    return Objects.requireNonNull(samples).moments(bounds.fromUnit(point), count, plan.seed());
  }

  @Override
  public boolean movesSwitches(int parameter) {
    double[] moved = bounds.centre();
    moved[parameter] = bounds.high()[parameter];
    return !Arrays.equals(switching.speeds(moved), switching.speeds(bounds.centre()));
  }

  @Override
  public int slowing(int parameter) {
    return switching.slowing(bounds, parameter);
  }

  @Override
  public MomentFunction simulator() {
    return points ->
        simulator.simulate(points.stream().map(bounds::fromUnit).toList()).stream()
            .map(Simulated::moments)
            .toList();
  }

  @Override
  public MomentFunction surrogate() {
    return MomentFunction.pointwise(surrogate.of(targets.moments(), bounds.size()));
  }

  @Override
  public List<double[]> replicates(double[] point) {
    return simulator.replicates(bounds.fromUnit(point), REPLICATES).stream()
        .map(Simulated::moments)
        .toList();
  }

  @Override
  public Map<String, double[]> candidates(double[] point) {
    MomentFunction all = MomentFunction.pointwise(surrogate.allColumns(bounds.size()));
    double[] levels = all.at(point);
    RealMatrix jacobian = all.jacobian(point);
    Set<String> taken = targets.moments().stream().map(Moment::key).collect(Collectors.toSet());
    Map<String, double[]> candidates = new LinkedHashMap<>();
    for (int c = 0; c < levels.length; c++) {
      Column column = surrogate.columns().get(c);
      // A moment near zero has large relative changes that no data could measure.
      double size = Math.max(Math.abs(levels[c]), (column.max() - column.min()) / 10);
      // Entries of one vector would crowd out the other suggestions, and data on them are rare.
      if (!column.key().contains("[")
          && !taken.contains(column.key())
          && surrogate.errors()[c] < SUGGESTED_ERROR
          && size > 0) {
        candidates.put(
            swept.get(column.position()).toString(),
            jacobian.getRowVector(c).mapDivide(size).toArray());
      }
    }
    return candidates;
  }

  /**
   * Targets that no draw comes near, and moments that the surrogate knows too poorly to search on.
   */
  public List<String> caveats() {
    List<String> poor = new ArrayList<>();
    List<String> unreached = new ArrayList<>();
    for (int m = 0; m < targets.size(); m++) {
      Moment moment = targets.moments().get(m);
      double target = targets.values()[m];
      surrogate
          .column(moment.key())
          .filter(column -> target < column.min() || target > column.max())
          .ifPresent(
              column -> {
                boolean percent =
                    target > 10 * column.max()
                        && target / 100 >= column.min()
                        && target / 100 <= column.max();
                unreached.add(
                    "No draw reaches the target "
                        + moment
                        + " = "
                        + Text.rounded(target, 4)
                        + ": the sweep spans "
                        + Text.rounded(column.min(), 3)
                        + " to "
                        + Text.rounded(column.max(), 3)
                        + "."
                        + (percent ? " Is it in percent?" : ""));
              });
      if (!(surrogate.error(moment) <= POOR_ERROR)) {
        poor.add(moment + " is " + Text.rounded(surrogate.error(moment), 2));
      }
    }
    return Stream.concat(
            Caveats.asOne(unreached).stream(),
            poor.stream()
                .reduce((first, next) -> first + ", and for " + next)
                .map(
                    all ->
                        "The surrogate's relative error for "
                            + all
                            + ", so the search may have missed a better minimum. Raise"
                            + " sweep.draws.")
                .stream())
        .toList();
  }
}
