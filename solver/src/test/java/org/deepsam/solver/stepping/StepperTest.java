package org.deepsam.solver.stepping;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.deepsam.solver.Fixtures;
import org.deepsam.solver.algebra.Eigenvalue;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.engine.Matrix;
import org.deepsam.solver.engine.reference.ReferenceEngine;
import org.junit.jupiter.api.Test;

class StepperTest {
  /** The error at t = 3 on a damped rotation beside a stiff mode. */
  private static double error(int refinement) {
    Engine engine = new ReferenceEngine();
    Matrix jacobian = engine.matrix(3, 3, new double[] {-0.5, -2, 0, 2, -0.5, 0, 0, 0, -200});
    Spectrum spectrum = Spectrum.of(List.of(new Eigenvalue(-0.5, 2), new Eigenvalue(-200, 0)));
    Stepper stepper = new Stepper(engine, 3, 1);
    stepper.position().write(new double[] {1, 0, 1});
    Runnable drift = () -> stepper.slope().setProduct(jacobian, false, stepper.position());
    for (TimeStep step : TimeStep.graded(3, spectrum, refinement)) {
      drift.run();
      stepper.advance(step, years -> drift.run());
    }
    return Fixtures.rms(
        stepper.position().toArray(),
        new double[] {Math.exp(-1.5) * Math.cos(6), Math.exp(-1.5) * Math.sin(6), 0});
  }

  @Test
  void halvingTheStepQuartersTheError() {
    assertThat(error(16)).isLessThan(1e-3);
    // From here on every step has two stages, and so the same constant in its error.
    assertThat(error(128) / error(256)).isBetween(3.0, 5.0);
  }

  @Property(tries = 50, seed = "1")
  void chosenStagesDampEveryRealModeAndGrowAsTheRootOfStiffness(
      @ForAll @DoubleRange(min = 0.1, max = 500) double radius) {
    TimeStep step = TimeStep.covering(1, Spectrum.of(List.of(new Eigenvalue(-radius, 0)))).get(0);
    assertThat(step.stages()).isLessThanOrEqualTo(2 + (int) (1.5 * Math.sqrt(radius)));
    for (int k = 1; k <= 100; k++) {
      assertThat(Chebyshev.withStages(step.stages()).growth(-step.years() * radius * k / 100, 0))
          .isLessThanOrEqualTo(1);
    }
  }
}
