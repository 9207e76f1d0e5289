/**
 * Tensor expressions over named axes, and their forward and reverse derivatives. {@code Tensor} and
 * {@code Axis} are public API; the rest serves the engines.
 */
package org.deepsam.solver.graph;
