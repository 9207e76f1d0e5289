package org.deepsam.simulation.filter;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.deepsam.common.Text;
import org.deepsam.common.Vectors;

/**
 * Whether the filter's pass at one point can be believed.
 *
 * @param failures findings that make the likelihood wrong, as sentences
 * @param doubts findings that speak against the model, or the filter's accuracy
 */
public record Diagnostics(double logLikelihood, List<String> failures, List<String> doubts) {
  /**
   * In standard deviations: a forecast error that is too large to be chance, and one that rules an
   * estimate.
   */
  private static final double LARGE = 5;

  private static final double RUINOUS = 7;

  /** Of the last Gauss-Newton step. */
  private static final double UNSETTLED = 1;

  /** In log likelihood, between the filter and a finer one. */
  private static final double ROUGH = 1;

  private static final int DATES_NAMED = 4;

  public static Diagnostics at(Likelihood likelihood, double[] point) {
    Filtered filtered = likelihood.require(point).filtered();
    Observations data = likelihood.data();
    List<Filtered.Update> updates = filtered.updates();
    Function<Predicate<Filtered.Update>, Optional<String>> dates =
        test ->
            dates(
                data,
                IntStream.range(0, updates.size())
                    .filter(t -> test.test(updates.get(t)))
                    .toArray());
    ToDoubleFunction<Filtered.Update> largest =
        update ->
            Arrays.stream(update.surprises())
                .filter(Double::isFinite)
                .map(Math::abs)
                .max()
                .orElse(0);
    List<String> causes = new ArrayList<>();
    dates
        .apply(update -> largest.applyAsDouble(update) > RUINOUS)
        .ifPresent(
            when ->
                causes.add(
                    "the data are more than "
                        + Text.exact(RUINOUS)
                        + " standard deviations from the model's forecast in "
                        + when));
    dates
        .apply(update -> update.lastStep() > UNSETTLED && !likelihood.space.dynamics().isLinear())
        .ifPresent(when -> causes.add("the filter's update does not converge in " + when));
    dates
        .apply(update -> update.fault() != null)
        .ifPresent(
            when ->
                causes.add("the state leaves the training region, or is infeasible, in " + when));
    List<String> doubts = new ArrayList<>();
    dates
        .apply(
            update ->
                largest.applyAsDouble(update) > LARGE && largest.applyAsDouble(update) <= RUINOUS)
        .ifPresent(
            when ->
                doubts.add(
                    "The data are more than "
                        + Text.exact(LARGE)
                        + " standard deviations from the model's forecast in "
                        + when
                        + ". If the model is not meant to explain that, leave it out with"
                        + " data.exclude."));
    autocorrelated(data, updates).ifPresent(doubts::add);
    double change =
        causes.isEmpty()
            ? likelihood.refined().at(List.of(point)).get(0).total() - filtered.logLikelihood()
            : 0;
    if (!(Math.abs(change) <= ROUGH)) {
      doubts.add(
          "A filter with twice the rank and half the time step changes the log likelihood by "
              + Text.rounded(change, 2)
              + ", so it is no more accurate than that. Larger measurement errors would make it"
              + " less sensitive.");
    }
    return new Diagnostics(
        filtered.logLikelihood(),
        causes.isEmpty()
            ? List.of()
            : List.of(
                StringUtils.capitalize(String.join("; and ", causes))
                    + ". Leave those dates out with data.exclude, or check the series' scale and"
                    + " the sizes of the shocks."),
        doubts);
  }

  private static Optional<String> dates(Observations data, int[] entries) {
    return entries.length == 0
        ? Optional.empty()
        : Optional.of(
            Arrays.stream(entries)
                    .limit(DATES_NAMED)
                    .mapToObj(data::label)
                    .collect(Collectors.joining(", "))
                + (entries.length > DATES_NAMED
                    ? " and "
                        + (entries.length - DATES_NAMED)
                        + " more, to "
                        + data.label(entries[entries.length - 1])
                    : ""));
  }

  /** A right model leaves forecast errors that cannot be forecast. */
  private static Optional<String> autocorrelated(Observations data, List<Filtered.Update> updates) {
    List<String> found = new ArrayList<>();
    for (int j = 0; j < data.series().size(); j++) {
      int series = j;
      double[] errors =
          updates.stream()
              .mapToDouble(update -> update.surprises()[series])
              .filter(Double::isFinite)
              .toArray();
      double correlation =
          IntStream.range(1, errors.length).mapToDouble(t -> errors[t] * errors[t - 1]).sum()
              / Vectors.dot(errors, errors);
      if (Math.abs(correlation) * Math.sqrt(errors.length) > 3.5) {
        found.add(data.series().get(j).name() + " (" + Text.rounded(correlation, 2) + ")");
      }
    }
    return found.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "The forecast errors are autocorrelated for "
                + String.join(", ", found)
                + ", so the model misses some of the data's persistence, and the intervals are too"
                + " narrow.");
  }

  public List<String> warnings() {
    return Stream.concat(failures.stream(), doubts.stream()).toList();
  }
}
