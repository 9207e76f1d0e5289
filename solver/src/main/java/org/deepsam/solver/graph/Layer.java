package org.deepsam.solver.graph;

/** Stands for a trainable matrix of {@code inputs} rows and {@code outputs} columns. */
public record Layer(int number, int inputs, int outputs) {}
