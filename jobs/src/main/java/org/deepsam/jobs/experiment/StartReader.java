package org.deepsam.jobs.experiment;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.experiment.Shocks;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.StationaryDistribution;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Shapes;
import org.deepsam.solver.model.Range;

/** Reads a scenario's {@code start}. */
final class StartReader {
  private StartReader() {}

  static ScenarioStart read(ConfigSettings source, Economy economy) {
    if (source.isSection("start") && source.has("start.distribution")) {
      double[] distribution = source.numbers("start.distribution", cells(economy), Range.ANY);
      return new ScenarioStart.Given(economy.unknowns().cells(distribution, new double[0]));
    }
    if (source.isSection("start") && source.has("start.steady")) {
      int state = StateNames.one(economy, source, "start.steady", source.text("start.steady"));
      Map<String, Double> before = new HashMap<>();
      economy.parameters().stream()
          .filter(p -> source.has("start.parameters." + p.name()))
          .forEach(
              p ->
                  before.put(p.name(), source.number("start.parameters." + p.name(), p.allowed())));
      ScenarioStart.Steady steady = new ScenarioStart.Steady(state, before);
      return source.has("start.factor")
          ? new ScenarioStart.Scaled(steady, factors(source, economy))
          : steady;
    }
    if (source.has("start")
        && !source.isSection("start")
        && !source.text("start").equals("ergodic")) {
      throw source.error(
          "start", "must be ergodic, or a block with ergodic, steady or distribution");
    }
    int[] among =
        source.isSection("start")
            ? StateNames.list(economy, source, "start.ergodic")
            : IntStream.range(0, economy.stateCount()).toArray();
    if (!StationaryDistribution.of(
            Shocks.confinedTo(economy.process().chainAt(economy.bounds().centre()), among))
        .unique()) {
      throw source.error(
          "start",
          "is the ergodic mean, but those states have no unique stationary distribution. Start from"
              + " a steady state.");
    }
    return new ScenarioStart.Ergodic(among);
  }

  private static Axis cells(Economy economy) {
    List<Axis> axes = economy.distributionAxes();
    return axes.size() == 1 ? axes.get(0) : new Axis("the distribution", Shapes.labels(axes));
  }

  /**
   * For each cell, from one number, one for each entry of the first index, or one for each cell.
   */
  private static double[] factors(ConfigSettings source, Economy economy) {
    int cells = economy.unknowns().ownCells();
    Axis rows = economy.distributionAxes().stream().findFirst().orElse(cells(economy));
    double[] given =
        source.isList("start.factor")
            ? source.numbers(
                "start.factor",
                source.count("start.factor") == cells ? cells(economy) : rows,
                Range.NON_NEGATIVE)
            : new double[] {source.number("start.factor", Range.NON_NEGATIVE)};
    return Vectors.tabulate(
        economy.cellCount(), e -> e < cells ? given[e / (cells / given.length)] : 1);
  }
}
