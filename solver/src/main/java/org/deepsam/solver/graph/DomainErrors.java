package org.deepsam.solver.graph;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.deepsam.common.Text;
import org.jspecify.annotations.Nullable;

/** Finds the first function that is given an argument outside its domain. */
public final class DomainErrors {
  private static final ThreadLocal<@Nullable List<ArithmeticException>> FOUND = new ThreadLocal<>();

  private DomainErrors() {}

  /**
   * Runs work that builds tensors from constants, which computes them at once. The result's stack
   * trace leads to the line that asked for the function.
   */
  public static Optional<ArithmeticException> firstIn(Runnable work) {
    List<ArithmeticException> found = new ArrayList<>();
    FOUND.set(found);
    try {
      work.run();
    } finally {
      FOUND.remove();
    }
    return found.stream().findFirst();
  }

  /**
   * Builds one expression of a model's file, and adds its place to an error found within it. An
   * error that left no trace in the result, as in a branch that is not taken, is forgotten.
   */
  public static Tensor within(Supplier<Tensor> expression, Supplier<String> place) {
    List<ArithmeticException> found = FOUND.get();
    boolean watching = found != null && found.isEmpty();
    Tensor result = expression.get();
    if (found != null && watching && !result.node().isPartial()) {
      found.clear();
    } else if (found != null && watching && found.size() == 1) {
      found.add(0, new ArithmeticException(found.get(0).getMessage() + " (" + place.get() + ")"));
    }
    return result;
  }

  static void inspect(Elementwise function, Node argument, Node result, List<Axis> axes) {
    List<ArithmeticException> found = FOUND.get();
    if (found == null || !found.isEmpty() || !result.isConstant()) {
      return;
    }
    IntStream.range(0, result.size())
        .filter(e -> !Double.isFinite(result.values()[e]))
        .findFirst()
        .ifPresent(
            e -> {
              String what =
                  switch (function) {
                    case LOG -> "the logarithm or a power of ";
                    case SQRT -> "the square root of ";
                    case RECIPROCAL -> "a division by ";
                    case INVERSE_ERFC -> "the normal quantile of half of ";
                    default -> "the " + Text.word(function) + " of ";
                  };
              found.add(
                  new ArithmeticException(
                      what + Text.rounded(argument.values()[e], 4) + Shapes.locate(axes, e)));
            });
  }
}
