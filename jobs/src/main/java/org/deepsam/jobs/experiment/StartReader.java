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

  static ScenarioStart read(ConfigSettings source, Economy economy, SmoothedHistory history) {
    if (source.isSection("start") && source.has("start.date")) {
      return history.start(source, economy);
    }
    if (source.has("start")
        && !source.isSection("start")
        && source.text("start").equals("steady")) {
      return new ScenarioStart.Steady(onlyState(source, "start", economy), Map.of());
    }
    if (source.isSection("start") && source.has("start.distribution")) {
      requireDistribution(source, "start.distribution", economy);
      double[] distribution = source.numbers("start.distribution", cells(economy), Range.ANY);
      return new ScenarioStart.Given(economy.unknowns().cells(distribution, new double[0]), -1);
    }
    if (source.isSection("start") && source.has("start.steady")) {
      String name = source.text("start.steady");
      int state =
          name.equals("true") && !economy.stateNames().contains(name)
              ? onlyState(source, "start.steady", economy)
              : StateNames.one(economy, source, "start.steady", name);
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
          "start",
          "must be ergodic or steady, or a block with ergodic, steady, distribution, date or like");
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

  private static int onlyState(ConfigSettings source, String key, Economy economy) {
    if (economy.stateCount() > 1) {
      throw source.error(
          key,
          "must say which state's steady state is meant, as in start.steady = "
              + economy.stateNames().get(0));
    }
    return 0;
  }

  private static void requireDistribution(ConfigSettings source, String key, Economy economy) {
    if (economy.unknowns().shownCells() == 0) {
      throw source.error(
          key,
          "does not apply, because the model has no distribution or state. To move a Brownian"
              + " shock, use impulse.");
    }
  }

  /** Another scenario's start must fit this economy. */
  static void requireSameShape(ConfigSettings source, Economy economy, Economy other) {
    if (!Shapes.labels(economy.distributionAxes()).equals(Shapes.labels(other.distributionAxes()))
        || economy.unknowns().shownCells() != other.unknowns().shownCells()
        || !economy.stateNames().equals(other.stateNames())) {
      throw source.error(
          "start.like",
          "names a scenario whose distribution or aggregate states have another shape. Give both"
              + " the same grid and states.");
    }
  }

  private static Axis cells(Economy economy) {
    List<Axis> axes = economy.distributionAxes();
    return axes.size() == 1 ? axes.get(0) : new Axis("the distribution", Shapes.labels(axes));
  }

  /**
   * For each cell, from one number, one for each entry of the first index, or one for each cell.
   */
  private static double[] factors(ConfigSettings source, Economy economy) {
    requireDistribution(source, "start.factor", economy);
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
