package org.deepsam.solver.training;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.engine.Matrix;
import org.jspecify.annotations.Nullable;

/**
 * SOAP for one layer: Adam in the eigenbases of the gradient's row and column covariances (Vyas et
 * al., 2024). A side without a basis is left unrotated, so with neither this is plain Adam.
 */
final class Soap {
  /** Wider sides cost more to precondition than they save. */
  private static final int WIDEST_SIDE = 256;

  private static final double MEAN_DECAY = 0.9;
  private static final double SQUARE_DECAY = 0.95;
  private static final double COVARIANCE_DECAY = 0.99;
  private static final double EPSILON = 1e-14;
  private static final int STEPS_PER_COVARIANCE = 4;
  private static final int STEPS_PER_REFRESH = 40;

  private final Matrix weights;
  private final Matrix mean;
  private final Matrix square;
  private final Matrix rotated;
  private final Matrix direction;
  private final Matrix scratch;
  private final Matrix flipped;
  private final @Nullable Eigenbasis rows;
  private final @Nullable Eigenbasis columns;

  Soap(Engine engine, Matrix weights, boolean precondition) {
    this.weights = weights;
    int height = weights.rows();
    int width = weights.columns();
    mean = engine.matrix(height, width);
    square = engine.matrix(height, width);
    rotated = engine.matrix(height, width);
    direction = engine.matrix(height, width);
    scratch = engine.matrix(height, width);
    flipped = engine.matrix(width, height);
    rows = precondition && height <= WIDEST_SIDE + 1 ? new Eigenbasis(engine, height) : null;
    columns = precondition && width <= WIDEST_SIDE ? new Eigenbasis(engine, width) : null;
  }

  /** Everything that a later step depends on. */
  List<Matrix> state() {
    List<Matrix> state = new ArrayList<>(List.of(weights, mean, square));
    Stream.of(rows, columns)
        .filter(Objects::nonNull)
        .forEach(side -> state.addAll(List.of(side.covariance, side.basis, side.transposed)));
    return state;
  }

  /** The age counts steps from one. */
  void step(Matrix gradient, int age, double rate) {
    if (age == 1 || age % STEPS_PER_COVARIANCE == 0) {
      observe(gradient, StrictMath.pow(COVARIANCE_DECAY, STEPS_PER_COVARIANCE));
    }
    if (age == 1 || age % STEPS_PER_REFRESH == 0) {
      refresh();
    }
    sandwich(rotated, gradient, side -> side.basis);
    mean.blend(MEAN_DECAY, 1 - MEAN_DECAY, rotated);
    square.blendSquare(SQUARE_DECAY, 1 - SQUARE_DECAY, rotated);
    rotated.setNormalised(mean, square, EPSILON);
    sandwich(direction, rotated, side -> side.transposed);
    double unbiased =
        Math.sqrt(1 - StrictMath.pow(SQUARE_DECAY, age)) / (1 - StrictMath.pow(MEAN_DECAY, age));
    weights.blend(1, -rate * unbiased, direction);
  }

  private void observe(Matrix gradient, double keep) {
    if (rows != null) {
      flipped.setTransposed(gradient);
      rows.observe(flipped, keep);
    }
    if (columns != null) {
      columns.observe(gradient, keep);
    }
  }

  /** Moves the bases, and carries the mean into the new ones. */
  private void refresh() {
    if (rows != null) {
      rows.refresh();
    }
    if (columns != null) {
      columns.refresh();
    }
    sandwich(rotated, mean, side -> side.turn);
    mean.set(rotated);
  }

  /** out = factor(rows)ᵀ · in · factor(columns). */
  private void sandwich(Matrix out, Matrix in, Function<Eigenbasis, Matrix> factor) {
    Matrix half = in;
    if (rows != null) {
      scratch.setProduct(factor.apply(rows), true, in);
      half = scratch;
    }
    if (columns != null) {
      out.setProduct(half, false, factor.apply(columns));
    } else {
      out.set(half);
    }
  }
}
