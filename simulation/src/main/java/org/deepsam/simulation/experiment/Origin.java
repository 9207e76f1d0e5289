package org.deepsam.simulation.experiment;

/**
 * Where a scenario starts.
 *
 * @param levels of the series before the story begins, which deviations are measured from
 */
public record Origin(double[] parameters, double[] distribution, double[] levels) {}
