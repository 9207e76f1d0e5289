package org.deepsam.jobs.experiment;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.deepsam.common.Text;
import org.deepsam.common.Vectors;
import org.deepsam.data.series.TimeSeries;
import org.deepsam.jobs.config.Job;
import org.deepsam.simulation.experiment.Horizon;
import org.deepsam.simulation.experiment.Impulse;
import org.deepsam.simulation.experiment.Motions;
import org.deepsam.simulation.experiment.ScenarioPlan;
import org.deepsam.simulation.filter.Observations;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.economy.Economy;

/**
 * The state that the data imply at each date, from which a scenario can start, and whose shocks it
 * can replay.
 *
 * @param job whose model the data were smoothed with
 * @param cells at the end of each entry of the data, with some parameters moved from where the
 *     experiment runs
 */
public record SmoothedHistory(Job job, Function<Map<String, Double>, List<double[]>> cells) {
  /** Stands in while an experiment is checked, before anything is solved. */
  static SmoothedHistory atRest(Job job) {
    return new SmoothedHistory(
        job,
        moves ->
            Collections.nCopies(
                job.observations().periods(),
                job.steadyStates().require(job.economy().bounds().centre()).distribution()));
  }

  /** The settings hold {@code start.date}. */
  ScenarioStart start(ConfigSettings source, Economy economy) {
    int entry = entry(source);
    requireSameCells(source, "start.date", economy);
    return new ScenarioStart.Given(cells.apply(Map.of()).get(entry), entry);
  }

  void requireSameCells(ConfigSettings source, String key, Economy economy) {
    if (economy.cellCount() != job.economy().cellCount()
        || !economy.diffusion().shockNames().equals(job.economy().diffusion().shockNames())) {
      throw source.error(
          key,
          "needs the grid and the shocks of the model that the data were smoothed with, but this"
              + " scenario changes them");
    }
  }

  private int entry(ConfigSettings source) {
    Observations data = job.observations();
    String date = source.text("start.date");
    return IntStream.range(data.lead(), data.periods())
        .filter(entry -> data.label(entry).equalsIgnoreCase(date))
        .findFirst()
        .orElseThrow(
            () ->
                source.error(
                    "start.date",
                    "is "
                        + date
                        + ", but must be a period of the data, from "
                        + data.label(data.lead())
                        + " to "
                        + data.label(data.periods() - 1)));
  }

  /** Each shock at its smoothed level on every date of the horizon. */
  Motions replay(ConfigSettings source, ScenarioStart start, Horizon horizon) {
    if (!(start instanceof ScenarioStart.Given given) || !given.isDated()) {
      throw source.error("replay", "needs start.date, from which the shocks are replayed");
    }
    Observations data = job.observations();
    List<String> shocks = job.economy().diffusion().shockNames();
    if (job.economy().diffusion().motions() > shocks.size()) {
      throw source.error(
          "replay",
          "cannot repeat the noise of a volatility. It needs a model whose only Brownian motions"
              + " are shocks");
    }
    int left = data.periods() - 1 - given.entry();
    if (Math.abs(horizon.step() / data.years() - 1) > 1e-3 || horizon.steps() > left) {
      throw source.error(
          "replay",
          "needs the data's own dates. Set step = "
              + TimeSeries.FREQUENCIES.get(data.monthsPerPeriod())
              + ", and years to at most "
              + Text.rounded(left * data.years(), 9));
    }
    return shocks(given.entry(), horizon, Map.of());
  }

  private Motions shocks(int entry, Horizon horizon, Map<String, Double> moves) {
    List<String> names = job.economy().diffusion().shockNames();
    List<double[]> path = cells.apply(moves);
    int first = job.economy().unknowns().ownCells();
    return Motions.replay(
        IntStream.range(0, names.size())
            .mapToObj(
                k ->
                    new Impulse(
                        names.get(k),
                        Vectors.tabulate(
                            horizon.steps() + 1, date -> path.get(entry + date)[first + k]),
                        true))
            .toList());
  }

  /** Other parameters explain the same data by another state. */
  ScenarioStart moved(ScenarioStart start, Map<String, Double> moves) {
    return start instanceof ScenarioStart.Given given && given.isDated()
        ? new ScenarioStart.Given(cells.apply(moves).get(given.entry()), given.entry())
        : start;
  }

  /** And by other shocks. */
  ScenarioPlan moved(ScenarioPlan plan, ScenarioStart start, Map<String, Double> moves) {
    return start instanceof ScenarioStart.Given given && plan.motions().replayed()
        ? new ScenarioPlan(
            plan.shocks(),
            shocks(given.entry(), plan.horizon(), moves),
            plan.horizon(),
            plan.feedback(),
            plan.series())
        : plan;
  }
}
