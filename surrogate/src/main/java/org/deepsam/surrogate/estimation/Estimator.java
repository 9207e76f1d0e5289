package org.deepsam.surrogate.estimation;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.ParameterBounds;
import org.deepsam.surrogate.estimation.Estimate.MomentFit;
import org.deepsam.surrogate.estimation.Estimate.ParameterEstimate;
import org.jspecify.annotations.Nullable;

/** Finds the estimate, and says how far it can be trusted. */
public final class Estimator {
  /** What estimation needs of a model. Points lie in the unit cube. */
  public interface Source {
    MomentFunction simulator();

    MomentFunction surrogate();

    /** The target moments under several other shock paths. */
    List<double[]> replicates(double[] point);

    /**
     * The target moments in each of some samples like the data's, under the same shocks at any
     * point.
     */
    List<double[]> samples(double[] point, int count);

    /** Whether a parameter moves the dates at which the aggregate state switches. */
    boolean movesSwitches(int parameter);

    /** The sign of the change in a parameter that makes the shocks last longer, or zero. */
    int slowing(int parameter);

    /** The relative gradient of each other moment that a user could add as a target. */
    Map<String, double[]> candidates(double[] point);
  }

  private static final double ON_BOUND = 1e-6;
  static final double NORMAL_95 = 1.959963984540054;

  private final ParameterBounds bounds;
  private final Objective objective;
  private final Targets targets;
  private final Source source;

  public Estimator(ParameterBounds bounds, Objective objective, Source source) {
    this.bounds = bounds;
    this.objective = objective;
    this.targets = objective.targets();
    this.source = source;
  }

  public Estimate estimate(long seed) {
    Minimum minimum = Minimum.find(bounds, objective, source, seed);
    Search search = minimum.search();
    TargetErrors errors = minimum.errors();
    double[] point = search.best().point();
    double[] model = search.best().moments();
    RealMatrix jacobian = minimum.jacobian();
    RealMatrix scaled =
        MatrixUtils.createRealDiagonalMatrix(
                Vectors.tabulate(model.length, m -> 1 / size(m, model, jacobian)))
            .multiply(jacobian);
    Identification identification =
        Identification.of(scaled, bounds.names(), source.candidates(point));
    boolean[] onBound = new boolean[point.length];
    IntStream.range(0, point.length)
        .forEach(p -> onBound[p] = Math.min(point[p], 1 - point[p]) <= ON_BOUND);

    // A short sample often puts a speed on its bound, which says little of where it lies.
    boolean[] known = new boolean[point.length];
    IntStream.range(0, point.length).forEach(p -> known[p] = onBound[p] && source.slowing(p) == 0);
    Function<boolean[], Inference> holding =
        held ->
            new Inference(
                minimum.objective(),
                jacobian,
                Inference.movable(scaled, held, identification.threshold()),
                errors);
    Inference inference = holding.apply(known);
    ProfileInterval profile =
        errors.kind() == StandardErrors.NONE || identification.rank() == 0
            ? null
            : new ProfileInterval(
                minimum.nearby(),
                errors,
                holding.apply(new boolean[point.length]).sensitivity(),
                point);

    Map<String, ParameterEstimate> parameters = new LinkedHashMap<>();
    Map<String, Map<String, Double>> sensitivity = new LinkedHashMap<>();
    for (int p = 0; p < point.length; p++) {
      String name = bounds.names().get(p);
      boolean identified = identification.identifies(name);
      parameters.put(
          name,
          parameter(p, minimum, onBound[p], identified, inference, identified ? profile : null));
      if (identified && !onBound[p]) {
        double[] row = inference.sensitivity(p);
        double width = bounds.width(p);
        sensitivity.put(name, byTarget(m -> width * row[m]));
      }
    }
    double[] predicted = minimum.surrogate().at(point);
    Estimate estimate =
        new Estimate(
            null,
            parameters,
            byTarget(
                m ->
                    new MomentFit(
                        targets.values()[m],
                        Double.isNaN(targets.se()[m]) ? null : targets.se()[m],
                        model[m],
                        predicted[m],
                        simulatedSe(errors, m))),
            search.best().objective(),
            search.onSurrogate().objective(),
            objective.weighting(),
            identification,
            errors.kind(),
            inference.jTest(
                model, sensitivity.size() == point.length && identification.rank() == point.length),
            sensitivity,
            covariance(parameters, inference, errors),
            minimum.samples(),
            List.of());
    return estimate.withWarningsFirst(
        Caveats.of(estimate, minimum, bounds, ArrayUtils.contains(known, true)));
  }

  /**
   * What a moment's changes are relative to: its level, or a hundredth of its range over the bounds
   * if that is more.
   */
  private double size(int moment, double[] model, RealMatrix jacobian) {
    double level = Math.max(Math.abs(targets.values()[moment]), Math.abs(model[moment]));
    return Math.max(
        Math.max(level, jacobian.getRowVector(moment).getNorm() / 100), Double.MIN_NORMAL);
  }

  private static @Nullable Double simulatedSe(TargetErrors errors, int target) {
    RealMatrix simulated = errors.simulated();
    return simulated == null ? null : Math.sqrt(simulated.getEntry(target, target));
  }

  /**
   * Of the parameters that have standard errors, which are its diagonal. Null if the targets'
   * correlations are not known.
   */
  private @Nullable Map<String, Map<String, Double>> covariance(
      Map<String, ParameterEstimate> parameters, Inference inference, TargetErrors errors) {
    if (errors.kind() != StandardErrors.SANDWICH) {
      return null;
    }
    RealMatrix shape =
        inference
            .sensitivity()
            .multiply(errors.shape())
            .multiply(inference.sensitivity().transpose());
    Map<Integer, Double> factors = new TreeMap<>();
    for (int p = 0; p < bounds.size(); p++) {
      Double se = Objects.requireNonNull(parameters.get(bounds.names().get(p))).se();
      if (se != null && shape.getEntry(p, p) > 0) {
        factors.put(p, se / Math.sqrt(shape.getEntry(p, p)));
      }
    }
    Map<String, Map<String, Double>> covariance = new LinkedHashMap<>();
    factors.forEach(
        (p, ofRow) ->
            factors.forEach(
                (q, ofColumn) ->
                    covariance
                        .computeIfAbsent(bounds.names().get(p), name -> new LinkedHashMap<>())
                        .put(bounds.names().get(q), ofRow * ofColumn * shape.getEntry(p, q))));
    return covariance;
  }

  private ParameterEstimate parameter(
      int p,
      Minimum minimum,
      boolean onBound,
      boolean identified,
      Inference inference,
      @Nullable ProfileInterval profile) {
    Search search = minimum.search();
    double value = bounds.fromUnit(search.best().point())[p];
    Map<ErrorSource, Double> bySource = minimum.errors().ofSum(inference.sensitivity(p));
    bySource.replaceAll((from, error) -> bounds.width(p) * error);
    Optional<Map.Entry<ErrorSource, Double>> larger =
        bySource.entrySet().stream().max(Map.Entry.comparingByValue());
    double se = larger.map(Map.Entry::getValue).orElse(Double.NaN);
    String reason = null;
    if (onBound) {
      reason = "on its " + (search.best().point()[p] < 0.5 ? "lower" : "upper") + " bound";
    } else if (!identified) {
      reason = "not identified by these moments";
    } else if (Double.isNaN(se)) {
      reason =
          minimum.errors().kind() == StandardErrors.NONE
              ? "the targets have no standard errors"
              : "a target has no standard error";
    }
    return new ParameterEstimate(
        value,
        reason == null ? se : null,
        reason == null ? new double[] {value - NORMAL_95 * se, value + NORMAL_95 * se} : null,
        reason,
        onBound,
        identified,
        new double[] {bounds.low()[p], bounds.high()[p]},
        bounds.fromUnit(search.onSurrogate().point())[p],
        reason == null ? larger.orElseThrow().getKey() : null,
        reason == null ? bySource : null,
        profile == null
            ? null
            : profile
                .unlessQuadratic(p, se / bounds.width(p))
                .map(
                    ends ->
                        Arrays.stream(ends)
                            .map(
                                end ->
                                    end == 1
                                        ? bounds.high()[p]
                                        : bounds.low()[p] + end * bounds.width(p))
                            .toArray())
                .orElse(null));
  }

  private <T> Map<String, T> byTarget(IntFunction<T> entry) {
    Map<String, T> map = new LinkedHashMap<>();
    IntStream.range(0, targets.size())
        .forEach(m -> map.put(targets.moments().get(m).toString(), entry.apply(m)));
    return map;
  }
}
