package org.deepsam.jobs.config;

import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.deepsam.common.Text;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.economy.ParameterBounds;
import org.deepsam.solver.model.Range;
import org.deepsam.surrogate.posterior.Prior;

/** Reads {@code estimate.priors}. */
final class PriorReader {
  /** The share of a prior that must lie within the bounds. */
  private static final double LEAST_MASS = 0.01;

  private PriorReader() {}

  /** In the order of the bounds. */
  static List<Prior> read(ConfigSettings settings, ParameterBounds bounds) {
    return IntStream.range(0, bounds.size())
        .mapToObj(
            p ->
                read(
                    settings,
                    "estimate.priors." + bounds.names().get(p),
                    bounds.low()[p],
                    bounds.high()[p]))
        .toList();
  }

  /** A prior for a parameter that is fixed would otherwise be called an unknown key. */
  static void requireFree(ConfigSettings settings, ParameterBounds bounds) {
    for (String name : settings.names("estimate.priors")) {
      if (bounds.names().stream().noneMatch(free -> (free + ".").startsWith(name + "."))) {
        throw settings.error(
            "estimate.priors",
            "has "
                + name
                + ", which is not estimated. Give it bounds under free. "
                + Text.suggest(name, bounds.names()));
      }
    }
  }

  private static Prior read(ConfigSettings settings, String key, double low, double high) {
    if (!settings.has(key)) {
      return Prior.uniform(low, high);
    }
    if (!settings.isSection(key) || !settings.has(key + ".distribution")) {
      throw settings.error(
          key, "must be a block such as { distribution = gamma, mean = 0.5, sd = 0.2 }");
    }
    Prior.Family family =
        Prior.Family.valueOf(
            settings
                .choice(
                    key + ".distribution",
                    List.of("uniform", "normal", "beta", "gamma", "inverse-gamma"))
                .replace('-', '_')
                .toUpperCase(Locale.ROOT));
    if (family == Prior.Family.UNIFORM) {
      return Prior.uniform(low, high);
    }
    double mean =
        settings.number(
            key + ".mean",
            family == Prior.Family.NORMAL
                ? Range.ANY
                : family == Prior.Family.BETA ? Range.open(0, 1) : Range.POSITIVE);
    double sd =
        settings.number(
            key + ".sd",
            family == Prior.Family.BETA
                ? Range.open(0, Math.sqrt(mean * (1 - mean)))
                : Range.POSITIVE);
    Prior prior = new Prior(family, mean, sd, low, high);
    if (mean < low
        || mean > high
        || !(prior.cut().mass() >= LEAST_MASS || family == Prior.Family.NORMAL)) {
      throw settings.error(
          key,
          "lies outside the bounds ["
              + Text.exact(low)
              + ", "
              + Text.exact(high)
              + "], which must hold its mean of "
              + Text.exact(mean)
              + " and "
              + Text.percent(LEAST_MASS)
              + " of its mass. Move the prior, or widen the bounds");
    }
    return prior;
  }
}
