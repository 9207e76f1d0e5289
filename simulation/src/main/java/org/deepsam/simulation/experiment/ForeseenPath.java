package org.deepsam.simulation.experiment;

import java.util.List;
import org.deepsam.solver.Text;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.engine.BatchFunction;
import org.deepsam.solver.equilibrium.Foresight;
import org.deepsam.solver.graph.Node;

/** A story in which one state lasts for ever, followed with no network. */
public final class ForeseenPath {
  private static final double SLACK = 1e-5;

  private ForeseenPath() {}

  public static Trajectory of(Economy economy, Story story, Origin origin) {
    BatchFunction violations =
        SeriesPicker.withoutNetwork(
            economy,
            story.first(),
            origin.parameters(),
            terms ->
                Node.concat(
                    List.of(
                        terms.nonNegative().times(-1),
                        terms.conserved(),
                        terms.conserved().times(-1))));
    BatchFunction series =
        SeriesPicker.withoutNetwork(economy, story.first(), origin.parameters(), story.series());
    Foresight.Path path =
        new Foresight(economy, story.first(), origin.parameters()).from(origin.distribution());
    double[][] levels = new double[story.steps() + 1][];
    for (int date = 0; date < levels.length; date++) {
      double years = date * story.step();
      double[] values = path.valuesAt(years);
      double[] distribution = path.distributionAt(years);
      requireNone(economy, violations.at(values, distribution), years);
      levels[date] = series.at(values, distribution);
    }
    return new Trajectory(origin.levels(), levels, new double[0][][]);
  }

  /**
   * Off its conserved totals, the path would follow the solver's pull back to them and not the
   * model.
   */
  private static void requireNone(Economy economy, double[] violations, double years) {
    int signs = economy.nonNegative().size();
    for (int e = 0; e < violations.length; e++) {
      if (!(violations[e] <= SLACK)) {
        throw Traveller.failure(
            "after " + Text.rounded(years, 4) + " years",
            e < signs
                ? "negative " + economy.nonNegative().nameAt(e)
                : economy.conserved().nameAt((e - signs) % economy.conserved().size())
                    + " not conserved");
      }
    }
  }
}
