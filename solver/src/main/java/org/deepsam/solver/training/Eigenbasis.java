package org.deepsam.solver.training;

import org.deepsam.common.Vectors;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.engine.Matrix;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.QRDecomposition;

/** Tracks the eigenvectors of one side of a layer's gradient covariance. */
final class Eigenbasis {
  final Matrix covariance;

  /** The eigenvectors, as columns. */
  final Matrix basis;

  final Matrix transposed;

  /** Entry (old, new) is the cosine between eigenvectors before and after the last refresh. */
  final Matrix turn;

  private final Matrix scratch;
  private final DMatrixRMaj host;
  private final DMatrixRMaj orthonormal;
  private final QRDecomposition<DMatrixRMaj> qr;

  Eigenbasis(Engine engine, int size) {
    double[] identity = CommonOps_DDRM.identity(size).data;
    covariance = engine.matrix(size, size);
    basis = engine.matrix(size, size, identity);
    transposed = engine.matrix(size, size, identity);
    turn = engine.matrix(size, size);
    scratch = engine.matrix(size, size);
    host = new DMatrixRMaj(size, size);
    orthonormal = new DMatrixRMaj(size, size);
    qr = DecompositionFactory_DDRM.qr(size, size);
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
    scratch.read(host.data);
    scratch.blend(1, 1e-9 * Vectors.maxAbs(host.data) + 1e-30, basis);
    scratch.read(host.data);
    if (qr.decompose(host)) {
      basis.write(qr.getQ(orthonormal, false).data);
    }
    turn.setProduct(transposed, false, basis);
    transposed.setTransposed(basis);
  }
}
