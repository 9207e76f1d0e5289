package org.deepsam.jobs.config;

import java.util.List;
import org.apache.commons.math3.util.ArithmeticUtils;
import org.deepsam.data.table.InputFile;
import org.deepsam.jobs.input.DrawsFile;
import org.deepsam.jobs.input.Inputs;
import org.deepsam.simulation.design.Design;
import org.deepsam.simulation.moments.Moment;
import org.deepsam.simulation.moments.MomentParser;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.model.Range;
import org.deepsam.surrogate.fit.SurrogateFitter;
import org.jspecify.annotations.Nullable;

/**
 * The keys under {@code sweep} and {@code surrogate}.
 *
 * @param table the user's own draws, if the design is a table
 * @param partitions zero for one task a chunk
 * @param moments recorded besides the standard ones and the targets
 */
public record SweepSettings(
    Design design,
    @Nullable DrawsFile table,
    int partitions,
    double maxFailedShare,
    List<Moment> moments,
    String surrogateTraining) {
  static SweepSettings read(ConfigSettings settings, Economy economy, long seed, Inputs inputs) {
    String kind = settings.choice("sweep.design", Design.KINDS);
    int draws = settings.integer("sweep.draws", 1, Design.MAX_DRAWS, 10_000);
    int dimensions = economy.bounds().size();
    if (kind.equals("grid") && dimensions > 0) {
      int levels = Design.gridLevels(draws, dimensions);
      if (levels < 2) {
        throw settings.error(
            "sweep.draws",
            "must be at least "
                + (1 << dimensions)
                + " for a grid over "
                + dimensions
                + " parameters");
      }
      draws = ArithmeticUtils.pow(levels, dimensions);
    }
    DrawsFile table = null;
    if (settings.has("sweep.table")) {
      if (dimensions == 0 || settings.has("sweep.design")) {
        throw settings.error(
            "sweep.table",
            dimensions == 0
                ? "needs parameters under free"
                : "cannot be combined with sweep.design");
      }
      InputFile file = inputs.findTable(settings, "sweep.table");
      table = new DrawsFile(file, economy.bounds());
      inputs.record(file, table.design().source());
    }
    return new SweepSettings(
        table == null ? new Design(kind, draws, seed, "") : table.design(),
        table,
        settings.integer("sweep.partitions", 1, 1_000_000, 0),
        settings.number("sweep.max-failed", Range.closed(0, 0.9), 0.05),
        new MomentParser(economy.observables().entries())
            .parseAll(settings.texts("sweep.moments"), m -> settings.place("sweep.moments")),
        settings.choice("surrogate.training", SurrogateFitter.MODES));
  }
}
