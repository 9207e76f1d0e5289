package org.deepsam.jobs.config;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Seeds;
import org.deepsam.common.Text;
import org.deepsam.simulation.moments.Average;
import org.deepsam.simulation.moments.Moment;
import org.deepsam.simulation.moments.MomentCalculator;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.steady.Outcome;
import org.deepsam.solver.steady.SteadyStates;
import org.deepsam.surrogate.estimation.Targets;
import org.jspecify.annotations.Nullable;

/**
 * Catches data in other units than the model's. Steady states across the bounds show the span of
 * each series long before the sweep does.
 */
final class UnitCheck {
  private static final int PROBES = 33;

  /** Data are in other units if they are this many times beyond what the model can reach. */
  private static final double FAR = 5;

  private final Economy economy;
  private @Nullable List<Outcome> probes;

  UnitCheck(Economy economy) {
    this.economy = economy;
  }

  private DoubleSummaryStatistics span(String observable) {
    if (probes == null) {
      probes =
          SteadyStates.atMeanState(economy)
              .solve(economy.bounds().probes(PROBES, Seeds.stream(0, "spans")), 1e-4);
    }
    int entry = economy.observables().entries().indexOf(observable);
    return probes.stream()
        .filter(Outcome::isFound)
        .mapToDouble(probe -> probe.get().observables()[entry])
        .summaryStatistics();
  }

  private static boolean isPercent(double value, DoubleSummaryStatistics span) {
    return span.getMax() > 0 && value > FAR * span.getMax() && value / 100 < FAR * span.getMax();
  }

  private static String describe(DoubleSummaryStatistics span) {
    if (Text.rounded(span.getMin(), 2).equals(Text.rounded(span.getMax(), 2))) {
      return ", but the model's steady state has " + Text.rounded(span.getMax(), 2) + ".";
    }
    return ", but within the bounds the model spans "
        + Text.rounded(span.getMin(), 2)
        + " to "
        + Text.rounded(span.getMax(), 2)
        + ".";
  }

  void ofTargets(Targets targets, String source) {
    for (int m = 0; m < targets.size(); m++) {
      Moment moment = targets.moments().get(m);
      double target = targets.values()[m];
      DoubleSummaryStatistics span =
          target >= 1 && moment.isPlainMean() ? span(moment.parts().get(0).first().name()) : null;
      if (span != null && isPercent(target, span)) {
        throw new BadInputException(
            source
                + ": the target "
                + moment
                + " is "
                + Text.rounded(target, 4)
                + describe(span)
                + " Is it in percent? Then write "
                + Text.rounded(target / 100, 4)
                + " or "
                + Text.rounded(target, 4)
                + "%, or give its series scale = 0.01.");
      }
    }
  }

  /**
   * Only a series whose scale changes some target matters. One that swings around zero has no level
   * to judge by.
   */
  void ofSeries(DataBlock data, ConfigSettings settings, Consumer<String> warn) {
    ofSeries(
        data.windows(), name -> scaleMatters(data, name), "The targets depend", settings, warn);
  }

  /** The subject and its verb say what depends on the units. */
  void ofSeries(
      Map<String, double[]> windows,
      Predicate<String> matters,
      String subject,
      ConfigSettings settings,
      Consumer<String> warn) {
    windows.forEach(
        (name, window) -> {
          DoubleSummaryStatistics seen =
              Arrays.stream(window).filter(Double::isFinite).summaryStatistics();
          if (seen.getMin() < 0 || !matters.test(name)) {
            return;
          }
          DoubleSummaryStatistics span = span(name);
          double mean = seen.getAverage();
          if (span.getMax() > 0
              && (mean > FAR * span.getMax() || mean < span.getMin() / (2 * FAR))) {
            ConfigSettings own = Objects.requireNonNull(settings.named("data.series").get(name));
            String finding =
                "averages "
                    + Text.rounded(mean, 4)
                    + describe(span)
                    + " "
                    + subject
                    + " on its units.";
            if (!own.has("scale")) {
              throw settings.error(
                  "data.series",
                  "has "
                      + name
                      + ", which "
                      + finding
                      + " Set "
                      + own.path()
                      + "scale"
                      + (isPercent(mean, span) ? " = 0.01 if it is in percent," : ",")
                      + " or scale = 1 to confirm.");
            }
            warn.accept("The series " + name + " " + finding + " Check " + own.path() + "scale.");
          }
        });
  }

  private static boolean scaleMatters(DataBlock data, String name) {
    Targets targets = data.moments().targets();
    Map<String, double[]> doubled = new HashMap<>(data.windows());
    doubled.computeIfPresent(
        name, (key, window) -> Arrays.stream(window).map(value -> 2 * value).toArray());
    List<Average> after = MomentCalculator.ofSample(targets.moments(), doubled, targets.sampling());
    return IntStream.range(0, targets.size())
        .anyMatch(
            m ->
                Math.abs(after.get(m).values()[0] - targets.values()[m])
                    > 1e-3 * targets.se()[m] + 1e-9 * Math.abs(targets.values()[m]));
  }
}
