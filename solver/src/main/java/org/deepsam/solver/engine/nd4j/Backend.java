package org.deepsam.solver.engine.nd4j;

import java.util.Optional;
import org.deepsam.solver.Text;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.factory.Nd4j;

/** Finds out, once and quietly, which backend ND4J runs on. */
public final class Backend {
  private static final String CUDA_BACKEND = "org.nd4j.linalg.jcublas.JCublasBackend";
  private static @Nullable Backend loaded;

  private final Optional<String> whyNoCuda;

  private Backend(Optional<String> whyNoCuda) {
    this.whyNoCuda = whyNoCuda;
  }

  /** The reason that CUDA cannot be used, or empty if it can. Cheap when it is not packaged. */
  public static synchronized Optional<String> whyNoCuda() {
    if (loaded == null) {
      loaded = new Backend(probe());
    }
    return loaded.whyNoCuda;
  }

  /** Starts ND4J. Call this before any other use of it. */
  public static void start() {
    if (whyNoCuda().isPresent()) {
      // Otherwise ND4J repeats the probe, and prints its stack trace.
      System.setProperty("org.nd4j.cpu.priority", "100");
      System.setProperty("org.nd4j.gpu.priority", "0");
    }
    try {
      Nd4j.getEnvironment().setMaxThreads(1);
      Nd4j.getEnvironment().setMaxMasterThreads(1);
      Nd4j.factory().blas().setMaxThreads(1);
    } catch (LinkageError e) {
      throw new IllegalStateException(
          "ND4J's native libraries did not load on "
              + System.getProperty("os.name")
              + " "
              + System.getProperty("os.arch")
              + ": "
              + Text.rootMessage(e),
          e);
    }
  }

  private static Optional<String> probe() {
    try {
      Class<?> backend = Class.forName(CUDA_BACKEND, false, Backend.class.getClassLoader());
      Object usable =
          backend.getMethod("canRun").invoke(backend.getDeclaredConstructor().newInstance());
      return Boolean.TRUE.equals(usable) ? Optional.empty() : Optional.of("CUDA finds no device");
    } catch (ClassNotFoundException e) {
      return Optional.of("this build has no CUDA backend (build it with mvn -Pcuda package)");
    } catch (ReflectiveOperationException | LinkageError e) {
      return Optional.of("CUDA did not load (" + Text.rootMessage(e) + ")");
    }
  }
}
