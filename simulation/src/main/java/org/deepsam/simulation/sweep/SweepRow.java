package org.deepsam.simulation.sweep;

import java.io.Serializable;

/** One draw. A moment that failed or does not exist is NaN here and null in Parquet. */
public record SweepRow(long draw, double[] parameters, double[] moments, String status)
    implements Serializable {}
