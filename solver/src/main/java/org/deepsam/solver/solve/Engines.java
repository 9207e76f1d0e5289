package org.deepsam.solver.solve;

import java.util.List;
import java.util.function.Consumer;
import org.deepsam.common.BadInputException;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.engine.nd4j.Backend;
import org.deepsam.solver.engine.nd4j.Nd4jEngine;
import org.deepsam.solver.engine.reference.ReferenceEngine;
import org.deepsam.solver.engine.simd.SimdEngine;

/** Chooses an engine by the name in {@code solver.engine}. */
public final class Engines {
  public static final List<String> NAMES = List.of("auto", "simd", "reference", "nd4j", "cuda");

  public static final String NO_VECTOR_API =
      "The Vector API is off, so the slower reference engine runs in place of simd. Start the JVM"
          + " with "
          + SimdEngine.FLAG;

  private Engines() {}

  public static Engine forTraining(String name, Consumer<String> warn) {
    requireAvailable(name);
    boolean onNd4j =
        name.equals("nd4j")
            || name.equals("cuda")
            || (name.equals("auto") && Backend.whyNoCuda().isEmpty());
    return onNd4j ? new Nd4jEngine() : forSimulation(name, warn);
  }

  public static void requireAvailable(String name) {
    if (name.equals("cuda")) {
      Backend.whyNoCuda()
          .ifPresent(
              why -> {
                throw new BadInputException(
                    "solver.engine is cuda, but "
                        + why
                        + ". Set solver.engine = auto to use the CPU.");
              });
    }
  }

  /** Simulation stays on the CPU: its blocks are small, and executors have no GPU. */
  public static Engine forSimulation(String name, Consumer<String> warn) {
    if (name.equals("reference")) {
      return new ReferenceEngine();
    }
    return SimdEngine.load()
        .orElseGet(
            () -> {
              warn.accept(NO_VECTOR_API);
              return new ReferenceEngine();
            });
  }
}
