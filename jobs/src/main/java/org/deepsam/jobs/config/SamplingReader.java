package org.deepsam.jobs.config;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.deepsam.data.series.TimeSeries;
import org.deepsam.simulation.moments.SampleDesign;
import org.deepsam.simulation.moments.Sampling;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.model.Range;
import org.jspecify.annotations.Nullable;

/**
 * Reads how moments are sampled and filtered, from the {@code data} or the {@code sampling} block.
 */
final class SamplingReader {
  private static final int LEAST_PERIODS = 8;

  private SamplingReader() {}

  /** {@code leastMonths} is the period of the coarsest series, which {@code auto} takes. */
  static Sampling read(ConfigSettings settings, String block, int leastMonths) {
    String frequency =
        settings.choice(
            block + ".frequency",
            Stream.concat(Stream.of("auto"), TimeSeries.FREQUENCIES.values().stream()).toList());
    int months = TimeSeries.monthsIn(frequency).orElse(leastMonths);
    if (months < leastMonths) {
      throw settings.error(
          block + ".frequency",
          "is " + frequency + ", but a series is " + TimeSeries.FREQUENCIES.get(leastMonths));
    }
    double smoothing = settings.number(block + ".hp-filter", Range.closed(0, 1e10), 0);
    String filter =
        settings.choice(
            block + ".filter",
            smoothing > 0 ? List.of("hp", "hamilton", "none") : List.of("none", "hamilton", "hp"));
    if (filter.equals("hp") != smoothing > 0) {
      throw settings.error(
          block + ".filter",
          smoothing > 0
              ? "is " + filter + ", so " + block + ".hp-filter must not be set"
              : "is hp, so " + block + ".hp-filter must give its λ, such as 1600 for quarters");
    }
    boolean atEnd =
        block.equals("sampling")
            && settings.choice("sampling.within-period", List.of("mean", "end")).equals("end");
    return new Sampling(months, smoothing, filter.equals("hamilton"), atEnd && months > 1);
  }

  /** The {@code sampling} block, for moments that do not come from the user's own series. */
  static Sampling ofTargets(ConfigSettings settings) {
    Sampling sampling = read(settings, "sampling", 1);
    if (settings.has("sampling") && settings.has("data")) {
      throw settings.error(
          "sampling",
          "is for targets from a file. With a data block, set the frequency and the filter there,"
              + " and set sampling = null");
    }
    if (sampling.smoothing() > 0 && !settings.has("sampling.frequency")) {
      throw settings.error(
          "sampling.frequency", "is missing, and the meaning of sampling.hp-filter depends on it");
    }
    return sampling;
  }

  /** Null unless {@code sampling.years} says how long the sample behind the targets was. */
  static @Nullable SampleDesign design(ConfigSettings settings, Sampling sampling) {
    if (!settings.has("sampling.years")) {
      return null;
    }
    double least = LEAST_PERIODS / sampling.periodsPerYear() + (sampling.hamilton() ? 4 : 0);
    return new SampleDesign(
        sampling,
        sampling.periods(
            settings.number("sampling.years", Range.closed(least, SampleDesign.MAX_YEARS))),
        Map.of());
  }
}
