package org.deepsam.solver.certificate;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import java.util.stream.Stream;
import org.deepsam.solver.stepping.Spectrum;
import org.jspecify.annotations.Nullable;

/**
 * Whether a trained network can be used. A small residual is not enough, since the master equation
 * also has explosive solutions.
 *
 * @param heldOutMse on fresh distributions and fresh parameters, in the model's units
 * @param pathMse along simulated paths, in the model's units
 * @param slowestEigenvalue the largest real part of the drift's Jacobian where paths settle
 * @param failures a sentence for each check that failed, saying what to change
 * @param accuracy null in a stored certificate that has none
 */
public record Certificate(
    double heldOutMse,
    double pathMse,
    double slowestEigenvalue,
    Spectrum spectrum,
    List<String> failures,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Accuracy accuracy) {
  public boolean passed() {
    return failures.isEmpty();
  }

  /** The worst observable's, as a share of its standard deviation; NaN if it is not known. */
  public double error() {
    return accuracy == null ? Double.NaN : accuracy.worstError();
  }

  public Certificate withFailure(String sentence) {
    return new Certificate(
        heldOutMse,
        pathMse,
        slowestEigenvalue,
        spectrum,
        Stream.concat(failures.stream(), Stream.of(sentence)).toList(),
        accuracy);
  }
}
