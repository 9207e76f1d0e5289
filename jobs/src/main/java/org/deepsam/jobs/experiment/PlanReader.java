package org.deepsam.jobs.experiment;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.deepsam.common.Text;
import org.deepsam.simulation.experiment.Ensemble;
import org.deepsam.simulation.experiment.Horizon;
import org.deepsam.simulation.experiment.Motions;
import org.deepsam.simulation.experiment.ScenarioPlan;
import org.deepsam.simulation.experiment.Shocks;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.StationaryDistribution;
import org.deepsam.solver.model.MarkovChain;
import org.deepsam.solver.model.Range;
import org.deepsam.solver.model.Settings;

/** Reads a scenario's shocks, and how many paths it needs. */
final class PlanReader {
  private static final int MAX_SPELLS = 1000;

  private final Experiment experiment;
  private final SharedKeys shared;
  private final ConfigSettings own;
  private final Economy economy;

  PlanReader(Experiment experiment, SharedKeys shared, ConfigSettings own, Economy economy) {
    this.experiment = experiment;
    this.shared = shared;
    this.own = own;
    this.economy = economy;
  }

  private ConfigSettings with(String key) {
    return shared.source(own, key);
  }

  /** The parameters are the free ones that the scenario runs at. */
  ScenarioPlan read(long seed, ScenarioStart start, double[] parameters, Method method) {
    List<Shocks.Spell> imposed = new ArrayList<>();
    double imposedYears = 0;
    int first = economy.stateCount() == 1 ? 0 : -1;
    ConfigSettings source = with("path");
    List<Settings> spells = source.has("path") ? source.sections("path", MAX_SPELLS) : List.of();
    for (int s = 0; s < spells.size(); s++) {
      Settings spell = spells.get(s);
      if (s < spells.size() - 1 && !spell.has("years")) {
        throw spell.error(
            "years", "is missing, so this state would be skipped. Only the last may lack it");
      }
      first = StateNames.one(economy, spell, "state", spell.text("state"));
      double years =
          spell.number("years", Range.closed(0, experiment.years(experiment.steps())), 0);
      double end = experiment.onDateIfNear(imposedYears + experiment.onDateIfNear(years));
      if (end > imposedYears) {
        imposed.add(new Shocks.Spell(first, end));
        imposedYears = end;
      }
    }
    MarkovChain whole = economy.process().chainAt(economy.bounds().centre());
    int[] firstAmong = {};
    if (first < 0) {
      int[] among = start.likelyStates(economy);
      StationaryDistribution usual = StationaryDistribution.of(Shocks.confinedTo(whole, among));
      if (!usual.unique()) {
        throw source.error(
            "path",
            "is missing, and the states have no unique stationary distribution to draw the first"
                + " from. Give it, as in [{ state = "
                + economy.stateNames().get(0)
                + " }].");
      }
      first = usual.stateAt(0.5);
      firstAmong = among.length > 1 ? among : firstAmong;
    }
    Horizon horizon = new Horizon(experiment.steps(), experiment.step());
    boolean replays = with("replay").flag("replay", false);
    if (replays && with("impulse").has("impulse")) {
      throw with("replay")
          .error("replay", "sets every shock, so the scenario cannot have an impulse too");
    }
    Motions motions =
        replays
            ? experiment.history().replay(with("replay"), start, horizon)
            : new MotionsReader(economy, horizon)
                .read(shared.settings, with("chance"), with("impulse"), parameters);
    int[] reachable = reachable(with("chance"));
    MarkovChain chain = Shocks.within(whole, reachable);
    boolean random =
        (chain.exitRate(first) > 0 && horizon.outlasts(imposedYears))
            || firstAmong.length > 0
            || motions.random().length > 0;
    boolean redrawn = with("redraw").flag("redraw", false);
    if (redrawn
        && (imposed.isEmpty()
            || reachable.length == 0
            || !StationaryDistribution.of(Shocks.confinedTo(chain, reachable)).unique())) {
      throw with("redraw")
          .error(
              "redraw",
              "needs a path with some years in it, and states under chance that all reach each"
                  + " other");
    }
    int paths = with("paths").integer("paths", 1, Ensemble.MAX_PATHS, 1000);
    if (method != Method.LINEAR
        && (random || redrawn)
        && experiment.quantiles().length > 0
        && (long) paths * experiment.steps() * experiment.series().size()
            > Ensemble.MAX_NUMBERS_KEPT) {
      throw with("paths")
          .error(
              "paths",
              "times steps times series must be at most "
                  + Ensemble.MAX_NUMBERS_KEPT
                  + " when there are quantiles");
    }
    return new ScenarioPlan(
        new Shocks(
            imposed, first, reachable, random || redrawn ? paths : 0, seed, redrawn, firstAmong),
        motions,
        horizon,
        with("feedback").flag("feedback", true),
        experiment.series().entries());
  }

  /** The states under {@code chance}, which may also name Brownian shocks. */
  private int[] reachable(ConfigSettings source) {
    List<String> states = economy.stateNames();
    List<String> shocks = economy.diffusion().shockNames();
    if (!source.has("chance") || economy.diffusion().motions() == 0) {
      return StateNames.list(economy, source, "chance");
    }
    List<String> names = source.texts("chance");
    for (String name : names) {
      if (!states.contains(name) && MotionsReader.position(economy, name) < 0) {
        throw source.error(
            "chance",
            "has "
                + name
                + ", which is neither an aggregate state nor a Brownian shock. "
                + Text.suggest(
                    name,
                    states.size() == 1
                        ? shocks
                        : Stream.concat(states.stream(), shocks.stream()).toList())
                + (economy.diffusion().motions() > shocks.size()
                    ? " A volatility acts only if chance is left out."
                    : ""));
      }
    }
    return names.stream().filter(states::contains).mapToInt(states::indexOf).toArray();
  }
}
