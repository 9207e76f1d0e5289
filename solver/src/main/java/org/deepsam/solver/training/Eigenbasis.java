package org.deepsam.solver.training;

import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.algebra.Factors;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.engine.Matrix;

/** Tracks the eigenvectors of one side of a layer's gradient covariance. */
final class Eigenbasis {
  final Matrix covariance;

  /** The eigenvectors, as columns. */
  final Matrix basis;

  final Matrix transposed;

  /** Entry (old, new) is the cosine between eigenvectors before and after the last refresh. */
  final Matrix turn;

  private final Matrix scratch;
  private final Dense host;

  Eigenbasis(Engine engine, int size) {
    double[] identity = Dense.identity(size).entries();
    covariance = engine.matrix(size, size);
    basis = engine.matrix(size, size, identity);
    transposed = engine.matrix(size, size, identity);
    turn = engine.matrix(size, size);
    scratch = engine.matrix(size, size);
    host = Dense.zeros(size, size);
  }

  /** Adds factorᵀ·factor to the running covariance. */
  void observe(Matrix factor, double keep) {
    scratch.setProduct(factor, true, factor);
    covariance.blend(keep, 1 - keep, scratch);
  }

  /** One step of orthogonal iteration. The factorisation is the only work done on the host. */
  void refresh() {
    scratch.setProduct(covariance, false, basis);
    // A slight shift keeps directions that no gradient has visited where they are.
    scratch.read(host.entries());
    scratch.blend(1, 1e-9 * Vectors.maxAbs(host.entries()) + 1e-30, basis);
    scratch.read(host.entries());
    Factors.orthonormal(host, true).ifPresent(turned -> basis.write(turned.entries()));
    turn.setProduct(transposed, false, basis);
    transposed.setTransposed(basis);
  }
}
