package org.deepsam.simulation.simulator;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.deepsam.common.Text;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.moments.Moment;
import org.deepsam.simulation.moments.MomentCalculator;
import org.deepsam.simulation.moments.Series;
import org.deepsam.simulation.moments.Statistic;
import org.deepsam.solver.certificate.Accuracy;
import org.deepsam.solver.certificate.SolutionError;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.firstorder.FirstOrderSolution;
import org.deepsam.solver.firstorder.LinearSuitability;

/**
 * The solution's estimated error at one parameter point, where the certificate gives an average.
 */
public final class LocalAccuracy {
  private final Economy economy;
  private final SteadyState steady;
  private final SolutionError error;

  private final double rounding;

  private LocalAccuracy(Economy economy, double rounding, SteadyState steady, SolutionError error) {
    this.economy = economy;
    this.rounding = rounding;
    this.steady = steady;
    this.error = error;
  }

  /**
   * Refuses a point at which the model has no unique stable solution, or at which the error is past
   * the limit and the user has set no tolerance. Empty for an economy without shocks.
   */
  public static Optional<LocalAccuracy> at(LoadedSolution solved, double[] parameters, long seed) {
    Economy economy = solved.economy();
    SteadyState steady = solved.steadyStateAt(parameters);
    FirstOrderSolution firstOrder = FirstOrderSolution.at(economy, steady);
    if (!economy.hasShocks()) {
      return Optional.empty();
    }
    LocalAccuracy accuracy =
        new LocalAccuracy(
            economy,
            solved.precision().rounding(),
            steady,
            SolutionError.estimate(
                solved.network(),
                SolutionError.startsAt(List.of(steady)),
                new SolutionError.Setting(firstOrder, solved.solution().spectrum(), seed)));
    Optional<String> refusal = accuracy.above(Accuracy.LIMIT);
    if (refusal.isPresent() && solved.solution().scaled()) {
      throw new UntrustedResultException(refusal.get() + LinearSuitability.offer(economy));
    }
    return Optional.of(accuracy);
  }

  /** An error above the aim, and each of these moments that the error could swamp. */
  public List<String> caveats(List<Moment> moments) {
    // The limit on the error is lenient to an observable that barely moves; its second moments are
    // not.
    String swamped =
        Moment.statistics(moments)
            .filter(statistic -> statistic.kind() != Statistic.Kind.MEAN)
            .flatMap(statistic -> Stream.of(statistic.first(), statistic.second()))
            .flatMap(Series::observables)
            .filter(name -> shareOfSpread(name) > Accuracy.LIMIT && varies(name))
            .map(name -> name + " (" + Text.percent(shareOfSpread(name)) + ")")
            .distinct()
            .collect(Collectors.joining(", "));
    List<String> caveats = new ArrayList<>(above(Accuracy.AIM).stream().toList());
    if (!swamped.isEmpty()) {
      caveats.add(
          "These barely move, so the solution's estimated error is a large share of their standard"
              + " deviation, and their second moments may be as far off: "
              + swamped
              + ". If they matter, set solver.steps to several times the steps that were taken.");
    }
    return caveats;
  }

  /** By more than rounding. */
  private boolean varies(String observable) {
    return error.spreads()[entry(observable)]
        > rounding * Math.abs(steady.observables()[entry(observable)]);
  }

  private double shareOfSpread(String observable) {
    return error.gaps()[entry(observable)] / error.spreads()[entry(observable)];
  }

  private Optional<String> above(double share) {
    Map<String, Double> errors = error.byObservable(economy.observables());
    return errors.values().stream().anyMatch(found -> found > share)
        ? Optional.of(
            "The "
                + Accuracy.describeWorst(errors)
                + economy.bounds().locate(steady.parameters())
                + ", above "
                + Text.percent(share)
                + ". Set solver.steps to several times the steps that were taken"
                + (economy.bounds().size() == 0
                    ? "."
                    : ", or narrow the bounds under free around that point."))
        : Optional.empty();
  }

  /** About the most that the solution's error can move a moment that has the given value. */
  public double errorOf(Moment moment, double value) {
    Statistic first = moment.parts().get(0);
    if (moment.parts().size() == 1) {
      return switch (first.kind()) {
        case MEAN -> change(first.first());
        // The error turns each series by at most its share, as an angle.
        case CORR, AUTOCORR -> Math.sqrt(Math.max(0, 1 - value * value)) * relativeError(first);
        case SKEWNESS -> relativeError(first);
        default -> Math.abs(value) * relativeError(first);
      };
    }
    return Math.abs(value) * moment.parts().stream().mapToDouble(this::relativeError).sum();
  }

  private double relativeError(Statistic statistic) {
    ToDoubleFunction<Series> share =
        series ->
            series
                .observables()
                .filter(this::varies)
                .mapToDouble(this::shareOfSpread)
                .max()
                .orElse(0);
    return switch (statistic.kind()) {
      case MEAN -> change(statistic.first()) / Math.abs(valueOf(statistic.first(), ""));
      case SD -> share.applyAsDouble(statistic.first());
      default -> share.applyAsDouble(statistic.first()) + share.applyAsDouble(statistic.second());
    };
  }

  /**
   * How far a series moves from its steady value when each observable in it is off by its error.
   */
  private double change(Series series) {
    return series
        .observables()
        .mapToDouble(name -> Math.abs(valueOf(series, name) - valueOf(series, "")))
        .sum();
  }

  private double valueOf(Series series, String observableInError) {
    // More periods than the series has differences.
    int periods = series.toString().length();
    Map<String, double[]> constant = new HashMap<>();
    series
        .observables()
        .forEach(
            name ->
                constant.put(
                    name,
                    Vectors.tabulate(
                        periods,
                        t ->
                            steady.observables()[entry(name)]
                                + (name.equals(observableInError)
                                    ? error.gaps()[entry(name)]
                                    : 0))));
    return MomentCalculator.inSample(series, constant)[periods - 1];
  }

  private int entry(String observable) {
    return economy.observables().entries().indexOf(observable);
  }
}
