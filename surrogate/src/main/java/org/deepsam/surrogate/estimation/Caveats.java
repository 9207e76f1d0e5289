package org.deepsam.surrogate.estimation;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Erf;
import org.apache.commons.math3.special.Gamma;
import org.deepsam.common.Text;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.simulator.SampleSimulator;
import org.deepsam.solver.economy.ParameterBounds;
import org.deepsam.surrogate.estimation.Estimate.ParameterEstimate;

/** The reasons not to take an estimate at face value, each as a sentence that says what to do. */
public final class Caveats {
  private static final double LARGE_ERROR = 0.05;
  private static final double REJECTION_LEVEL = 0.05;

  /**
   * The data's standard error and the simulated one differ much if one is this many times the
   * other.
   */
  private static final double UNLIKE = 4;

  private static final String MISFIT =
      "The model misses the targets by more than their sampling error explains";

  private Caveats() {}

  /**
   * The misfit of an estimate that an earlier release stored, which did not judge fit in standard
   * errors.
   */
  public static Optional<String> unreportedMisfit(Estimate stored, Targets targets) {
    boolean judged =
        stored.samples() != null
            || stored.parameters().values().stream()
                .anyMatch(parameter -> parameter.seSource() != null)
            || stored.warnings().stream().anyMatch(warning -> warning.contains(MISFIT));
    return judged ? Optional.empty() : misfit(stored, TargetErrors.ofDataAlone(targets));
  }

  static List<String> of(
      Estimate estimate, Minimum minimum, ParameterBounds bounds, boolean anyHeld) {
    Search search = minimum.search();
    List<String> caveats = new ArrayList<>();
    Identification identification = estimate.identification();
    if (identification.rank() < bounds.size()) {
      caveats.add(
          "The moments do not identify the parameters: the rank is "
              + identification.rank()
              + " of "
              + bounds.size()
              + ". They barely change along "
              + identification.describeWeakDirections()
              + " (in widths of the bounds). Fix one of those parameters"
              + (identification.helpfulMoments().isEmpty()
                  ? "."
                  : ", or add a target such as "
                      + String.join(" or ", identification.helpfulMoments())
                      + "."));
    } else {
      search
          .rival()
          .ifPresent(
              rival ->
                  caveats.add(
                      "Another minimum fits about as well"
                          + bounds.locate(bounds.fromUnit(rival.point()))
                          + " (objective "
                          + Text.rounded(rival.objective(), 3)
                          + "). Add a target that tells them apart."));
    }
    List<String> onBounds = new ArrayList<>();
    estimate
        .parameters()
        .forEach(
            (name, parameter) ->
                boundCaveat(name, parameter)
                    .ifPresent((parameter.atBound() ? onBounds : caveats)::add));
    if (estimate.standardErrors() != StandardErrors.NONE
        && anyHeld
        && estimate.parameters().values().stream().anyMatch(parameter -> parameter.se() != null)) {
      onBounds.add("The standard errors treat the parameters on a bound as known.");
    }
    asOne(onBounds).ifPresent(caveats::add);
    nearZero(estimate).ifPresent(caveats::add);
    String farOff =
        estimate.moments().entrySet().stream()
            .filter(entry -> isFarOff(entry.getValue()))
            .map(
                entry ->
                    entry.getKey()
                        + " is "
                        + Text.rounded(entry.getValue().model(), 4)
                        + " against "
                        + Text.rounded(entry.getValue().target(), 4))
            .collect(Collectors.joining(", "));
    List<String> ofFit = new ArrayList<>();
    if (!farOff.isEmpty()) {
      ofFit.add("The model does not match every target: " + farOff + ".");
    }
    misfit(estimate, minimum.errors()).ifPresent(ofFit::add);
    Double pValue = estimate.overidentification().pValue();
    if (pValue != null && pValue < REJECTION_LEVEL) {
      ofFit.add(
          "The J test rejects the model (p = "
              + Text.rounded(pValue, 2)
              + "), and the standard errors assume that it is right.");
    }
    asOne(ofFit).ifPresent(caveats::add);
    unlikeErrors(estimate).ifPresent(caveats::add);
    Estimate.Samples samples = estimate.samples();
    if (samples != null && samples.count() < SampleSimulator.USUAL_COUNT) {
      caveats.add(
          (SampleSimulator.USUAL_COUNT - samples.count())
              + " of "
              + SampleSimulator.USUAL_COUNT
              + " simulated samples are left out, because a target does not exist in them or their"
              + " paths left the region where the solution holds. The model's moments are means"
              + " over the rest.");
    }
    if (!search.best().converged()) {
      caveats.add(
          "The finish on the simulator was still improving at its last step, so the estimate may"
              + " not be the minimum.");
    }
    return caveats;
  }

  /** Findings that share a cause make one warning. */
  static Optional<String> asOne(List<String> findings) {
    return findings.stream().reduce((first, next) -> first + " " + next);
  }

  private static Optional<String> boundCaveat(String name, ParameterEstimate parameter) {
    double[] interval = parameter.interval();
    if (parameter.atBound()) {
      return Optional.of(
          name
              + " is "
              + parameter.reason()
              + ", "
              + Text.rounded(parameter.estimate(), 6)
              + ": the bound sets it, not the data.");
    }
    double[] profile = parameter.profileInterval();
    if (interval == null || profile == null) {
      return Optional.empty();
    }
    return Optional.of(
        (interval[0] < parameter.box()[0] || interval[1] > parameter.box()[1]
                ? "The interval for " + name + " reaches past its bounds"
                : "The objective is far from quadratic in " + name)
            + ", so the linear approximation behind its standard error is doubtful. Its profile"
            + " interval is "
            + Text.rounded(profile[0], 4)
            + " to "
            + Text.rounded(profile[1], 4)
            + (profile[0] == parameter.box()[0] || profile[1] == parameter.box()[1]
                ? ", which ends at a bound."
                : "."));
  }

  /** Relative weights divide by each target, so one that is near zero by chance rules the fit. */
  private static Optional<String> nearZero(Estimate estimate) {
    String names =
        estimate.moments().entrySet().stream()
            .filter(
                entry ->
                    Math.abs(entry.getValue().target())
                        < Objects.requireNonNullElse(entry.getValue().se(), 0.0))
            .map(Map.Entry::getKey)
            .collect(Collectors.joining(", "));
    return estimate.weights() != Weighting.RELATIVE || names.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "These targets are within a standard error of zero, so relative weights give them too"
                + " much say and the intervals may miss: "
                + names
                + ". Set estimate.weights to optimal or diagonal.");
  }

  /** Off by a large share, and by more than the target's own error explains. */
  private static boolean isFarOff(Estimate.MomentFit fit) {
    double se =
        Math.max(
            Objects.requireNonNullElse(fit.se(), 0.0),
            Objects.requireNonNullElse(fit.simulatedSe(), 0.0));
    return Math.abs(fit.model() - fit.target())
        > Math.max(LARGE_ERROR * Math.abs(fit.target()), 2 * se);
  }

  /**
   * Misses in standard errors. Bonferroni's limit holds whatever their correlations, and a known
   * covariance also allows a joint test where there is no J test.
   */
  private static Optional<String> misfit(Estimate estimate, TargetErrors errors) {
    Targets targets = errors.targets();
    double[] model =
        estimate.moments().values().stream().mapToDouble(Estimate.MomentFit::model).toArray();
    double[] misses =
        Vectors.tabulate(
            model.length, m -> Math.abs(model[m] - targets.values()[m]) / errors.ofTarget(m));
    double limit = Math.sqrt(2) * Erf.erfcInv(REJECTION_LEVEL / model.length);
    String missed =
        IntStream.range(0, model.length)
            .filter(m -> misses[m] > limit && Double.isFinite(misses[m]))
            .mapToObj(m -> targets.moments().get(m) + " by " + Text.rounded(misses[m], 2))
            .collect(Collectors.joining(", "));
    double distance = errors.distance(model);
    boolean jointly =
        estimate.overidentification().pValue() == null
            && !errors.covariances().isEmpty()
            && Double.isFinite(distance)
            && Gamma.regularizedGammaQ(model.length / 2.0, distance / 2) < REJECTION_LEVEL;
    if (missed.isEmpty() && !jointly) {
      return Optional.empty();
    }
    return Optional.of(
        MISFIT
            + (Double.isFinite(distance)
                ? " (χ² distance " + Text.rounded(distance, 3) + " on " + model.length + " moments)"
                : "")
            + (missed.isEmpty() ? "" : ": " + missed + " standard errors")
            + ". The intervals assume that the model is right.");
  }

  private static Optional<String> unlikeErrors(Estimate estimate) {
    List<String> findings = new ArrayList<>();
    estimate
        .parameters()
        .forEach(
            (name, parameter) -> {
              Map<ErrorSource, Double> bySource =
                  Objects.requireNonNullElse(parameter.seBySource(), Map.of());
              double ofData = bySource.getOrDefault(ErrorSource.DATA, Double.NaN);
              double simulated = bySource.getOrDefault(ErrorSource.SIMULATION, Double.NaN);
              if (Math.max(ofData, simulated) > UNLIKE * Math.min(ofData, simulated)) {
                findings.add(
                    name
                        + " ("
                        + Text.rounded(ofData, 2)
                        + " against "
                        + Text.rounded(simulated, 2)
                        + ")");
              }
            });
    return findings.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "The standard error from the data differs much from the simulated one for "
                + String.join(", ", findings)
                + ", so the model may not vary as the data do. The larger is reported.");
  }
}
