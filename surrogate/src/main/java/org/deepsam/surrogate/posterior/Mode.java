package org.deepsam.surrogate.posterior;

/**
 * A peak of the posterior.
 *
 * @param unit its place in the cube of the bounds
 * @param covariance in that cube, from the curvature
 * @param logPosterior without its constant
 */
public record Mode(
    double[] point,
    double[] unit,
    double[][] covariance,
    double logLikelihood,
    double logPosterior) {}
