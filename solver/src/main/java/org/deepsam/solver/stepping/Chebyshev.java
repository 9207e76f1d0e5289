package org.deepsam.solver.stepping;

import java.util.List;
import java.util.stream.IntStream;

/**
 * The second-order Runge-Kutta-Chebyshev method (Sommeijer, Shampine and Verwer, 1998). With s
 * stages it is stable for h·|λ| up to about 0.65 s², so a stiff drift costs only the root of its
 * stiffness. Stage j is Y = (1 − μ − ν) Y₀ + μ Y₋₁ + ν Y₋₂ + h (μ̃ F(Y₋₁) + γ̃ F(Y₀)).
 */
final class Chebyshev {
  static final int MAX_STAGES = 40;
  private static final double DAMPING = 0.5;
  private static final List<Chebyshev> METHODS =
      IntStream.rangeClosed(2, MAX_STAGES).mapToObj(Chebyshev::new).toList();

  final int stages;
  final double[] mu;
  final double[] nu;
  final double[] muTilde;
  final double[] gammaTilde;

  /** The share of the step that each stage has covered. */
  final double[] time;

  private Chebyshev(int stages) {
    this.stages = stages;
    double w0 = 1 + DAMPING / (stages * stages);
    // Chebyshev polynomials at w0, with their first and second derivatives.
    double[] t = new double[stages + 1];
    double[] dt = new double[stages + 1];
    double[] ddt = new double[stages + 1];
    double[] b = new double[stages + 1];
    t[0] = 1;
    t[1] = w0;
    dt[1] = 1;
    for (int j = 2; j <= stages; j++) {
      t[j] = 2 * w0 * t[j - 1] - t[j - 2];
      dt[j] = 2 * t[j - 1] + 2 * w0 * dt[j - 1] - dt[j - 2];
      ddt[j] = 4 * dt[j - 1] + 2 * w0 * ddt[j - 1] - ddt[j - 2];
      b[j] = ddt[j] / (dt[j] * dt[j]);
    }
    b[0] = b[2];
    b[1] = b[2];
    double w1 = dt[stages] / ddt[stages];
    mu = new double[stages + 1];
    nu = new double[stages + 1];
    muTilde = new double[stages + 1];
    gammaTilde = new double[stages + 1];
    time = new double[stages + 1];
    muTilde[1] = b[1] * w1;
    time[1] = muTilde[1];
    for (int j = 2; j <= stages; j++) {
      mu[j] = 2 * b[j] * w0 / b[j - 1];
      nu[j] = -b[j] / b[j - 2];
      muTilde[j] = 2 * b[j] * w1 / b[j - 1];
      gammaTilde[j] = -(1 - b[j - 1] * t[j - 1]) * muTilde[j];
      time[j] = mu[j] * time[j - 1] + nu[j] * time[j - 2] + muTilde[j] + gammaTilde[j];
    }
  }

  static Chebyshev withStages(int stages) {
    return METHODS.get(stages - 2);
  }

  /** How much one step multiplies a mode with h·λ = re + i·im. */
  double growth(double re, double im) {
    double olderRe = 1;
    double olderIm = 0;
    double yRe = 1 + muTilde[1] * re;
    double yIm = muTilde[1] * im;
    for (int j = 2; j <= stages; j++) {
      double nextRe =
          1
              - mu[j]
              - nu[j]
              + mu[j] * yRe
              + nu[j] * olderRe
              + muTilde[j] * (re * yRe - im * yIm)
              + gammaTilde[j] * re;
      double nextIm =
          mu[j] * yIm + nu[j] * olderIm + muTilde[j] * (re * yIm + im * yRe) + gammaTilde[j] * im;
      olderRe = yRe;
      olderIm = yIm;
      yRe = nextRe;
      yIm = nextIm;
    }
    return Math.sqrt(yRe * yRe + yIm * yIm);
  }
}
