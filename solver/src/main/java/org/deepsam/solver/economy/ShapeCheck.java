package org.deepsam.solver.economy;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Shapes;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.model.Model;
import org.deepsam.solver.model.Noise;

/**
 * Finds a model's mistakes of shape when it is loaded, and names the method or equation at fault.
 */
public final class ShapeCheck {
  private ShapeCheck() {}

  static void exactly(String name, Tensor tensor, List<Axis> expected) {
    if (!Set.copyOf(tensor.axes()).equals(Set.copyOf(expected))) {
      throw new IllegalArgumentException(
          name + " is over " + tensor.axes() + " but must be over " + expected);
    }
  }

  /** Builds what only training would otherwise build. */
  static void training(Economy economy) {
    Model model = economy.model();
    SteadyStateInput steadyInput = new SteadyStateInput(economy);
    Tensor cells = economy.unknowns().own(Node.input(economy.cellCount()));
    Noise noise = axes -> Node.input(Shapes.size(List.of(axes))).over(List.of(axes));
    attempt("features", () -> Economy.flatten(model.features(cells, steadyInput)));
    attempt(
        "perturb", () -> Node.of(model.perturb(cells, steadyInput, noise).expand(cells.axes())));
    attempt("valueScale", () -> economy.unknowns().valueFactors(model.valueScale(steadyInput)));
    attempt(
        "residualWeight", () -> economy.unknowns().valueFactors(model.residualWeight(steadyInput)));
    if (economy.observables().size() == 0) {
      throw new IllegalArgumentException("equations declares no observable");
    }
  }

  private static void attempt(String method, Supplier<Node> build) {
    try {
      if (build.get().size() == 0) {
        throw new IllegalArgumentException("it gives nothing");
      }
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("in " + method + ", " + e.getMessage(), e);
    }
  }

  /** The innermost line of the model's own code that led to an error. */
  public static String place(Throwable error) {
    return Arrays.stream(ExceptionUtils.getRootCause(error).getStackTrace())
        .takeWhile(frame -> !frame.getClassName().startsWith(Economy.class.getName()))
        .filter(
            frame ->
                !frame
                    .getClassName()
                    .matches(
                        "(java|jdk)\\..*|org\\.deepsam\\.(common|language|solver\\.\\w+)\\.[A-Z].*"))
        .findFirst()
        .map(frame -> " (" + frame.getFileName() + ", line " + frame.getLineNumber() + ")")
        .orElse("");
  }
}
