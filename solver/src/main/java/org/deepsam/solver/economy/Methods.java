package org.deepsam.solver.economy;

import com.fasterxml.jackson.annotation.JsonIgnore;

/**
 * The methods that are chosen by the size of a model.
 *
 * @param localSlopes whether the first-order slope is found at every parameter point, and not only
 *     at the centre. Stored networks rest on this rule.
 * @param roughJacobians whether secant searches start from Jacobians in single precision
 * @param roughResiduals whether they take their first steps in single precision. That moves only
 *     last digits, so it is no part of a stored solution's name.
 * @param steadyLanes how many steady states are evaluated at once. A large model's tables would
 *     outgrow the processor's cache, and then the heap.
 * @param warmStarts the most solved points whose inverse Jacobians are kept
 * @param spectra at how many points the drift's eigenvalues are found, which cost n³
 * @param samplesForTwoThreads from how many samples in a round a second thread repays compiling its
 *     program
 * @param drawsForShortcuts from how many draws a sweep repays the trial of shortcuts
 * @param slopeRank the most terms in which the first-order slope is applied by its factors
 * @param firstWidth of the network in its first round. It is doubled if a narrow one will not do.
 * @param sparse whether steady states and the linear solution use banded matrices, if the model has
 *     the shape for them
 * @param summarised whether the global solution does so too, and knows the cells by a summary
 * @param samples the most that a round of training holds in memory
 * @param outputs the most that the network has for each aggregate state
 */
public record Methods(
    boolean localSlopes,
    boolean roughJacobians,
    @JsonIgnore boolean roughResiduals,
    int steadyLanes,
    int warmStarts,
    int spectra,
    long samplesForTwoThreads,
    int drawsForShortcuts,
    int slopeRank,
    int outputs,
    int firstWidth,
    boolean sparse,
    boolean summarised,
    int samples) {
  /** Dense matrices cost the cube of this. */
  public static final int MOST_DENSE_UNKNOWNS = 4100;

  static final int LEAST_SUMMARISED_UNKNOWNS = 600;

  /** The global solution's samples then take about 3 GB. */
  public static final int MOST_SUMMARISED_UNKNOWNS = 25_000;

  /** With or without banded matrices, whatever the size. */
  public Methods withSparse(boolean banded) {
    return new Methods(
        localSlopes,
        roughJacobians,
        roughResiduals,
        steadyLanes,
        warmStarts,
        spectra,
        samplesForTwoThreads,
        drawsForShortcuts,
        slopeRank,
        outputs,
        firstWidth,
        banded,
        banded && summarised,
        samples);
  }

  static Methods bySize(int values, int cells, int freeParameters) {
    double unknowns = values + cells;
    boolean large = unknowns >= 300;
    return new Methods(
        freeParameters > 0 && unknowns <= 16,
        large,
        freeParameters > 0 && unknowns >= 32 && unknowns < 200,
        unknowns > MOST_DENSE_UNKNOWNS ? 1 : large ? 16 : 64,
        // The inverses take at most 240 MB.
        (int) Math.min(Math.min(16, 3 * freeParameters), 3e7 / (unknowns * unknowns)),
        (int) Math.max(2, 4e6 / Math.pow(cells, 3)),
        30_000_000 / cells,
        cells < 200 ? 5000 : 1000,
        large ? Math.min(64, Math.min(values, cells) / 4) : 0,
        values <= 128 ? values : 48,
        unknowns <= 16 ? 32 : 64,
        unknowns >= 200,
        unknowns >= LEAST_SUMMARISED_UNKNOWNS,
        (int) Math.max(2048, 6e6 / cells));
  }
}
