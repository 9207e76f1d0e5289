package org.deepsam.surrogate.estimation;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.stat.correlation.Covariance;
import org.deepsam.common.BadInputException;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.simulation.moments.SampleDesign;
import org.deepsam.solver.economy.ParameterBounds;
import org.jspecify.annotations.Nullable;

/**
 * The minimum of the objective, with what inference needs to know of the model there.
 *
 * @param objective with the weights that were used in the end
 * @param surrogate with the level of the samples, if there are any
 * @param nearby a cheap function with the simulator's level and slopes at the minimum
 */
record Minimum(
    Search search,
    Objective objective,
    MomentFunction surrogate,
    MomentFunction nearby,
    RealMatrix jacobian,
    TargetErrors errors,
    Estimate.@Nullable Samples samples) {
  static Minimum find(
      ParameterBounds bounds, Objective objective, Estimator.Source source, long seed) {
    List<GaussNewton.Fit> minima = Search.minima(bounds, objective, source.surrogate(), seed);
    SampleDesign design = objective.design();
    return design == null
        ? ofLongRun(bounds, objective, source, minima)
        : ofSamples(bounds, objective, design, source, minima.get(0).point(), seed);
  }

  private static Minimum ofLongRun(
      ParameterBounds bounds,
      Objective objective,
      Estimator.Source source,
      List<GaussNewton.Fit> minima) {
    Targets targets = objective.targets();
    TargetErrors ofData = TargetErrors.ofDataAlone(targets);
    MomentFunction simulator = new LookAhead(source.simulator());
    Search search =
        Search.run(
            bounds,
            objective,
            minima,
            start -> GaussNewton.minimise(simulator, objective, start),
            ofData);
    double[] point = search.best().point();
    RealMatrix jacobian = finite(simulator.jacobian(point), bounds, point);
    MomentFunction level =
        CorrectedSurrogate.inLevel(source.surrogate(), targets, point, search.best().moments());
    return new Minimum(
        search,
        objective,
        source.surrogate(),
        CorrectedSurrogate.tilted(level, point, jacobian.subtract(level.jacobian(point))),
        jacobian,
        ofData.kind() == StandardErrors.NONE
            ? ofData
            : new TargetErrors(targets, null, pathNoise(source, point)),
        null);
  }

  private static RealMatrix pathNoise(Estimator.Source source, double[] point) {
    RealMatrix noise =
        new Covariance(source.replicates(point).toArray(double[][]::new)).getCovarianceMatrix();
    if (!Double.isFinite(noise.getTrace())) {
      throw new UntrustedResultException(
          "at the estimate, the simulator fails under other shock paths. Raise solver.budget, or"
              + " narrow the bounds under free.");
    }
    return noise;
  }

  private static Minimum ofSamples(
      ParameterBounds bounds,
      Objective first,
      SampleDesign design,
      Estimator.Source source,
      double[] longRun,
      long seed) {
    Targets targets = first.targets();
    SampleFinish finish = new SampleFinish(source, targets, bounds);
    double[] start = longRun;
    Objective objective = first;
    ErrorSource weights = null;
    if (first.weighting() == Weighting.OPTIMAL) {
      start = GaussNewton.minimise(finish.level(longRun), first, longRun).point();
      Optional<RealMatrix> simulated = finish.optimalRoot(start);
      weights = simulated.isPresent() ? ErrorSource.SIMULATION : ErrorSource.DATA;
      objective = first.withRoot(simulated.orElseGet(() -> rootOfData(first)).getData());
    }
    Objective weighted = objective;
    Search search =
        Search.run(
            bounds,
            weighted,
            Search.minima(bounds, weighted, finish.level(start), seed),
            from -> finish.finish(weighted, from),
            errors(targets, finish.at(start)));
    double[] point = search.best().point();
    MomentFunction nearby = finish.around(point);
    RealMatrix jacobian = finite(nearby.jacobian(point), bounds, point);
    TargetErrors errors = errors(targets, finish.at(point));
    return new Minimum(
        search,
        weighted,
        finish.level(start),
        nearby,
        jacobian,
        new TargetErrors(
            targets,
            errors.simulated(),
            errors.noise(),
            SlowShocks.covariance(bounds, source, finish, point).orElse(null)),
        new Estimate.Samples(finish.at(point).count(), design.years(), weights, weighted.root()));
  }

  /**
   * Without a covariance, the first step's diagonal weights stay if they come from standard errors.
   */
  private static RealMatrix rootOfData(Objective first) {
    CovarianceMatrix ofData = first.targets().checkedCovariance("the data");
    if (ofData == null && Arrays.stream(first.targets().se()).anyMatch(se -> se > 0)) {
      return MatrixUtils.createRealMatrix(first.root());
    }
    if (ofData == null) {
      throw new BadInputException(
          "estimate.weights is optimal, but in the model some of the targets never vary, or"
              + " determine each other. Drop one, or choose diagonal or relative weights.");
    }
    return ofData.inverseRoot();
  }

  private static TargetErrors errors(Targets targets, SampleFinish.Samples samples) {
    return new TargetErrors(
        targets, samples.covariance(), samples.covariance().scalarMultiply(1.0 / samples.count()));
  }

  private static RealMatrix finite(RealMatrix jacobian, ParameterBounds bounds, double[] point) {
    if (!Double.isFinite(jacobian.getFrobeniusNorm())) {
      throw new UntrustedResultException(
          "the simulator fails next to the best point found"
              + bounds.locate(bounds.fromUnit(point))
              + ", so that point may not be a minimum. Narrow the bounds under free.");
    }
    return jacobian;
  }
}
