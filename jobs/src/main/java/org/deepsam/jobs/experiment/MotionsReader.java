package org.deepsam.jobs.experiment;

import java.util.List;
import java.util.stream.IntStream;
import org.deepsam.common.Greek;
import org.deepsam.common.Text;
import org.deepsam.simulation.experiment.Horizon;
import org.deepsam.simulation.experiment.Impulse;
import org.deepsam.simulation.experiment.Motions;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.economy.Diffusion;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.model.Range;

/**
 * Reads what a scenario does with the Brownian motions: its impulses, and which are left to chance.
 */
final class MotionsReader {
  private static final double MONTH = 1.0 / 12;
  private static final int MAX_INCREMENTS = 40_000;

  private final Economy economy;
  private final Horizon horizon;

  MotionsReader(Economy economy, Horizon horizon) {
    this.economy = economy;
    this.horizon = horizon;
  }

  /** Each block is the one that holds the key of its name. */
  Motions read(
      ConfigSettings years, ConfigSettings chance, ConfigSettings impulse, double[] parameters) {
    Diffusion diffusion = economy.diffusion();
    List<String> names = diffusion.shockNames();
    List<Impulse> impulses =
        impulse.names("impulse").stream().map(name -> impulse(impulse, name, parameters)).toList();
    if (impulses.stream().map(Impulse::shock).distinct().count() < impulses.size()) {
      throw impulse.error("impulse", "gives one shock twice, in two spellings");
    }
    IntStream chosen =
        chance.has("chance")
            ? chance.texts("chance").stream()
                .mapToInt(name -> position(economy, name))
                .filter(k -> k >= 0)
                .distinct()
            : IntStream.range(0, diffusion.isRandom() ? diffusion.motions() : 0);
    int[] random =
        chosen
            .filter(
                k ->
                    impulses.stream()
                        .noneMatch(
                            one ->
                                names.indexOf(one.shock()) == k
                                    && one.levels().length > horizon.steps()))
            .toArray();
    int perStep =
        random.length == 0 ? 1 : (int) Math.ceil(horizon.step() / diffusion.interval(MONTH) - 1e-6);
    if ((long) perStep * horizon.steps() > MAX_INCREMENTS) {
      throw years.error(
          "years",
          "gives more than "
              + MAX_INCREMENTS
              + " increments of the Brownian shocks on each path, which is the limit");
    }
    return new Motions(random, Math.max(1, perStep), impulses);
  }

  /** Among the Brownian shocks, or −1. */
  static int position(Economy economy, String written) {
    List<String> names = economy.diffusion().shockNames();
    return names.indexOf(names.contains(written) ? written : Greek.speltOut(written));
  }

  private Impulse impulse(ConfigSettings source, String written, double[] parameters) {
    String key = "impulse." + written;
    List<String> names = economy.diffusion().shockNames();
    int k = position(economy, written);
    if (k < 0) {
      throw source.error(
          key,
          "does not name a Brownian shock. "
              + Text.suggest(written, names)
              + (economy.stateCount() == 1
                  ? ""
                  : " A shock that has states takes no impulse: impose them, as in path = [{ state"
                      + " = "
                      + economy.stateNames().get(0)
                      + ", years = 1 }].")
              + (economy.unknowns().shownCells() == 0
                  ? ""
                  : " To move a state or the distribution, use start.factor."));
    }
    if (economy.diffusion().sizes(parameters)[k] == 0) {
      throw source.error(
          key,
          "cannot move "
              + written
              + ", because its sd is 0. Give it one above zero, and set chance = [] if it is not to"
              + " be random.");
    }
    if (!source.isSection(key) && !source.isList(key)) {
      return new Impulse(names.get(k), new double[] {source.number(key, Range.ANY)}, false);
    }
    if (source.isList(key) || source.has(key + ".sd") == source.has(key + ".path")) {
      throw source.error(
          key,
          "must be a number, or a block with either sd or path, as in { sd = 1 } or { path = [0.01,"
              + " 0.008] }");
    }
    if (source.has(key + ".sd")) {
      return new Impulse(names.get(k), new double[] {source.number(key + ".sd", Range.ANY)}, true);
    }
    int dates = source.count(key + ".path");
    if (dates == 0 || dates > horizon.steps() + 1) {
      throw source.error(
          key + ".path",
          "must have from 1 to "
              + (horizon.steps() + 1)
              + " numbers, one for each reported date from 0 on, but has "
              + dates);
    }
    return new Impulse(names.get(k), source.numbers(key + ".path", dates, Range.ANY), false);
  }
}
