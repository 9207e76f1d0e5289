package org.deepsam.solver.steady;

import java.util.Comparator;
import java.util.OptionalInt;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.deepsam.common.Text;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.Limits;
import org.deepsam.solver.economy.ShapeCheck;
import org.deepsam.solver.economy.Terms;
import org.deepsam.solver.graph.DomainErrors;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Shapes;

/** Tells a model's author where a search for a steady state went wrong. */
public final class Diagnosis {
  private static final int SHOWN = 3;

  private Diagnosis() {}

  /**
   * The point holds the values, the prices and the distribution, and the residual their equations.
   */
  public static String of(
      Economy economy,
      double[] stateWeights,
      double[] parameters,
      double[] point,
      double[] residual,
      int steps) {
    String domains = ofDomains(economy, stateWeights, parameters, point);
    return (domains.isEmpty() ? "" : "Where the search stopped: " + domains)
        + ofResidual(economy, stateWeights, parameters, point, residual, steps);
  }

  /** Names the first quantity that is outside its domain; empty if there is none. */
  static String ofDomains(
      Economy economy, double[] stateWeights, double[] parameters, double[] point) {
    for (Limits.Domain domain :
        economy.limits(Node.constant(point), stateWeights, Node.constant(parameters)).domains()) {
      double[] entries = Node.of(domain.value()).values();
      for (int e = 0; e < entries.length; e++) {
        if (entries[e] < 0) {
          return "The quantity "
              + domain.name()
              + " is "
              + Text.rounded(entries[e], 4)
              + Shapes.locate(domain.value().axes(), e)
              + ". "
              + domain.advice()
              + " ";
        }
      }
    }
    return "";
  }

  private static String ofResidual(
      Economy economy,
      double[] stateWeights,
      double[] parameters,
      double[] point,
      double[] residual,
      int steps) {
    OptionalInt broken =
        IntStream.range(0, residual.length).filter(e -> !Double.isFinite(residual[e])).findFirst();
    if (broken.isEmpty()) {
      return "After "
          + steps
          + " steps the largest residuals are "
          + IntStream.range(0, residual.length)
              .boxed()
              .sorted(Comparator.comparingDouble(e -> -Math.abs(residual[e])))
              .limit(SHOWN)
              .map(e -> Text.rounded(residual[e], 3) + " in " + economy.equationName(e))
              .collect(Collectors.joining("; "))
          + ". Try guesses nearer the steady state, and check those equations and the parameters.";
    }
    return "Where the search starts, "
        + economy.equationName(broken.getAsInt())
        + " is not a number."
        + firstUndefined(economy, stateWeights, parameters, point)
        + " Change the model's guesses, or bound that quantity from below.";
  }

  /** A sentence that locates the first quantity that is not a number, or nothing. */
  static String firstUndefined(
      Economy economy, double[] stateWeights, double[] parameters, double[] point) {
    return DomainErrors.firstIn(
            () -> {
              Terms unused =
                  economy.terms(
                      Node.constant(point), Node.constant(stateWeights), Node.constant(parameters));
            })
        .map(
            error ->
                " The first quantity that is not a number is "
                    + error.getMessage()
                    + ShapeCheck.place(error)
                    + ".")
        .orElse("");
  }
}
