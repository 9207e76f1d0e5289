package org.deepsam.solver.paths;

import org.deepsam.solver.network.Fault;
import org.deepsam.solver.network.MeanSquares;
import org.jspecify.annotations.Nullable;

/**
 * How one lane's path went.
 *
 * @param end from which another path can go on
 * @param fault the first, or null if the path can be trusted
 * @param faultyLeg the leg in which that fault appeared
 * @param residual over the {@code residualChecks} points where it was computed
 */
public record PathOutcome(
    Start end, @Nullable Fault fault, int faultyLeg, MeanSquares residual, int residualChecks) {}
