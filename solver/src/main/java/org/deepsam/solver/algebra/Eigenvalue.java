package org.deepsam.solver.algebra;

/** A complex root. */
public record Eigenvalue(double real, double imaginary) {
  public double modulus() {
    return Math.sqrt(real * real + imaginary * imaginary);
  }
}
