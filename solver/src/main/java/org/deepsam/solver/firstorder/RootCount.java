package org.deepsam.solver.firstorder;

import java.util.List;

/**
 * What vouches for a linear solution. The centre of the bounds has exactly one stable path.
 *
 * @param states how many the solution has there, which is also the number of stable roots
 * @param summarised whether they are a summary of the cells
 * @param error the largest {@link LinearSolution#error} at the points that were tried
 * @param corners how many corners of the bounds were tried
 * @param refusedCorners the reason for each that has no steady state, no stable path, or many
 */
public record RootCount(
    int states, boolean summarised, double error, int corners, List<String> refusedCorners) {}
