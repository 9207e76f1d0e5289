package org.deepsam.simulation.experiment;

/**
 * The series along a scenario.
 *
 * @param mean over the paths, by date and series
 * @param quantiles by quantile, date and series
 */
public record Trajectory(double[] start, double[][] mean, double[][][] quantiles) {}
