package org.deepsam.solver.stepping;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.OptionalInt;
import org.deepsam.common.Text;
import org.deepsam.common.UntrustedResultException;

/** A step of the integrator. It evaluates the drift {@code stages} times. */
public record TimeStep(double years, int stages) {
  /** In place of a count of stages, marks a step of {@link Patankar}. */
  public static final int IMPLICIT = 1;

  private static final int MAX_PARTS = 1 << 20;
  private static final double GROWTH = 0.5;
  private static final double FIRST_STEP_IN_FASTEST_TIMES = 2;

  /**
   * Steps that cover a spell after a switch of state: short while the fast modes die out, then
   * growing in proportion to the time since the switch.
   *
   * @param refinement divides every step
   */
  public static List<TimeStep> graded(double years, Spectrum spectrum, int refinement) {
    double unit = FIRST_STEP_IN_FASTEST_TIMES / spectrum.radius() / GROWTH;
    double span = StrictMath.log1p(years / unit);
    int count = refinement * (int) Math.ceil(span / StrictMath.log1p(GROWTH));
    List<TimeStep> steps = new ArrayList<>();
    double start = 0;
    for (int k = 1; k <= count; k++) {
      double end = k == count ? years : unit * StrictMath.expm1(span * k / count);
      int parts =
          (int)
              Math.min(
                  MAX_PARTS,
                  Math.max(1, Math.ceil(refinement * (end - start) / spectrum.longestStep(start))));
      Collections.nCopies(parts, covering((end - start) / parts, spectrum)).forEach(steps::addAll);
      start = end;
    }
    return steps;
  }

  /** One step if that is stable, or else as many equal ones as it takes. */
  public static List<TimeStep> covering(double years, Spectrum spectrum) {
    for (int parts = 1; parts < MAX_PARTS; parts += Math.max(1, parts / 2)) {
      OptionalInt stages = spectrum.stagesFor(years / parts);
      if (stages.isPresent()) {
        return Collections.nCopies(parts, new TimeStep(years / parts, stages.getAsInt()));
      }
    }
    throw new UntrustedResultException(
        "the drift is too stiff to simulate: its eigenvalues reach "
            + Text.rounded(spectrum.radius(), 3));
  }

  /** The same length, in fewer stages if a softer spectrum allows it. */
  public TimeStep suitedTo(Spectrum softer) {
    return new TimeStep(years, Math.min(stages, softer.stagesFor(years).orElse(stages)));
  }
}
