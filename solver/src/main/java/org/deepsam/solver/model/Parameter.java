package org.deepsam.solver.model;

/** A scalar that the user may fix or estimate. Get one from {@link Settings#parameter}. */
public record Parameter(String name, double value, Range allowed) {}
