package org.deepsam.solver.engine.simd;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.deepsam.solver.engine.simd.Scalar.Kind;
import org.deepsam.solver.graph.Elementwise;
import org.jspecify.annotations.Nullable;

/** Builds scalars. Constant factors ride along for free, and equal expressions are built once. */
final class Algebra {
  /** scale·scalar. */
  record Term(double scale, Scalar scalar) {
    boolean isConstant() {
      return scalar.kind == Kind.ONE;
    }

    boolean isZero() {
      return scale == 0;
    }
  }

  /** Compares by content, with the operands by identity. */
  private static final class Key {
    private final Scalar scalar;

    Key(Scalar scalar) {
      this.scalar = scalar;
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Key key
          && scalar.kind == key.scalar.kind
          && scalar.function == key.scalar.function
          && Arrays.equals(scalar.operands, key.scalar.operands)
          && Arrays.equals(scalar.scales, key.scalar.scales);
    }

    @Override
    public int hashCode() {
      int hash = Arrays.hashCode(scalar.scales);
      for (Scalar operand : scalar.operands) {
        hash = hash * 1_000_003 + operand.id;
      }
      return hash;
    }
  }

  private static final double[] NO_SCALES = {};
  private static final Comparator<Term> BY_SCALAR = Comparator.comparingInt(term -> term.scalar.id);

  private final List<Scalar> scalars = new ArrayList<>();
  private final Map<Key, Scalar> known = new HashMap<>();
  private final Scalar one = fresh(Kind.ONE);

  /** Every scalar so far, each after its operands and at the position of its id. */
  List<Scalar> scalars() {
    return scalars;
  }

  Scalar fresh(Kind kind, Scalar... operands) {
    Scalar scalar = new Scalar(scalars.size(), kind, operands, NO_SCALES, null);
    scalars.add(scalar);
    return scalar;
  }

  Term constant(double value) {
    return new Term(value, one);
  }

  /** Sorts {@code terms} in place. */
  Term sum(Term... terms) {
    Arrays.sort(terms, BY_SCALAR);
    Scalar[] operands = new Scalar[terms.length];
    double[] scales = new double[terms.length];
    int count = 0;
    for (Term term : terms) {
      if (count == 0 || operands[count - 1] != term.scalar) {
        operands[count] = term.scalar;
        scales[count++] = 0;
      }
      scales[count - 1] += term.scale;
      count -= scales[count - 1] == 0 ? 1 : 0;
    }
    if (count < 2) {
      return count == 0 ? constant(0) : new Term(scales[0], operands[0]);
    }
    // With the sign taken out, a − b and b − a share a row.
    double sign = Math.signum(scales[0]);
    for (int t = 0; t < count; t++) {
      scales[t] *= sign;
    }
    return new Term(
        sign, intern(Kind.SUM, Arrays.copyOf(operands, count), Arrays.copyOf(scales, count), null));
  }

  Term product(Term x, Term y) {
    double scale = x.scale * y.scale;
    if (scale == 0) {
      return constant(0);
    }
    if (!Double.isFinite(scale) && !(x.isConstant() && y.isConstant())) {
      // Carried as a scale, infinity would be multiplied into each term of a sum.
      return new Term(1, intern(Kind.PRODUCT, new Scalar[] {plain(x), plain(y)}, NO_SCALES, null));
    }
    if (x.isConstant() || y.isConstant()) {
      return new Term(scale, x.isConstant() ? y.scalar : x.scalar);
    }
    Scalar[] factors =
        x.scalar.id < y.scalar.id
            ? new Scalar[] {x.scalar, y.scalar}
            : new Scalar[] {y.scalar, x.scalar};
    return new Term(scale, intern(Kind.PRODUCT, factors, NO_SCALES, null));
  }

  Term choose(Term x, Term y, Term yes, Term no) {
    if (x.isConstant() && y.isConstant()) {
      return x.scale > y.scale ? yes : x.scale <= y.scale ? no : constant(Double.NaN);
    }
    Scalar[] operands = {x.scalar, y.scalar, yes.scalar, no.scalar};
    return new Term(
        1,
        intern(Kind.CHOOSE, operands, new double[] {x.scale, y.scale, yes.scale, no.scale}, null));
  }

  Term map(Elementwise function, Term x) {
    if (x.isConstant()) {
      return constant(function.apply(x.scale));
    }
    boolean sigmoid = function == Elementwise.LOGISTIC || function == Elementwise.TANH;
    if (sigmoid && isDifference(x.scalar)) {
      return map(function, x.scale * x.scalar.scales[0], x.scalar.operands);
    }
    return map(function, x.scale, x.scalar);
  }

  private boolean isDifference(Scalar scalar) {
    return scalar.kind == Kind.SUM
        && scalar.operands.length == 2
        && scalar.operands[0] != one
        && scalar.scales[0] == -scalar.scales[1];
  }

  private Term map(Elementwise function, double scale, Scalar... operand) {
    if (function == Elementwise.TANH) {
      // An odd function: tanh(a − b) and tanh(b − a) share a row.
      return new Term(
          Math.signum(scale), intern(Kind.MAP, operand, new double[] {Math.abs(scale)}, function));
    }
    if (function == Elementwise.LOGISTIC) {
      // s(−x) = 1 − s(x) halves the work on a table of pairwise gains.
      Scalar mirror =
          known.get(new Key(new Scalar(-1, Kind.MAP, operand, new double[] {-scale}, function)));
      if (mirror != null) {
        return sum(constant(1), new Term(-1, mirror));
      }
    }
    return new Term(1, intern(Kind.MAP, operand, new double[] {scale}, function));
  }

  /** A scalar equal to the term, for kernels that take no factor. */
  Scalar plain(Term term) {
    return term.scale == 1 && !term.isConstant()
        ? term.scalar
        : intern(Kind.SUM, new Scalar[] {term.scalar}, new double[] {term.scale}, null);
  }

  private Scalar intern(
      Kind kind, Scalar[] operands, double[] scales, @Nullable Elementwise function) {
    Scalar candidate = new Scalar(scalars.size(), kind, operands, scales, function);
    Scalar existing = known.putIfAbsent(new Key(candidate), candidate);
    if (existing != null) {
      return existing;
    }
    scalars.add(candidate);
    return candidate;
  }
}
