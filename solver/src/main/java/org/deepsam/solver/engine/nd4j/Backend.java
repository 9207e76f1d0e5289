package org.deepsam.solver.engine.nd4j;

import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import org.deepsam.common.Text;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.factory.Nd4j;

/** Finds out, once and quietly, which backend ND4J runs on. */
public final class Backend {
  private static final String CUDA_BACKEND = "org.nd4j.linalg.jcublas.JCublasBackend";
  private static boolean probed;
  private static Optional<String> whyNoCuda = Optional.empty();
  private static boolean started;

  /** A later attempt would only say that a class could not be initialised. */
  private static @Nullable String failure;

  private Backend() {}

  /** The reason that CUDA cannot be used, or empty if it can. Cheap when it is not packaged. */
  public static synchronized Optional<String> whyNoCuda() {
    if (!probed) {
      whyNoCuda = probe();
      probed = true;
    }
    return whyNoCuda;
  }

  /**
   * Starts ND4J. Call this before any other use of it, and never while Spark is starting: ND4J
   * searches the loaded libraries, which can deadlock with a thread that loads another.
   */
  public static synchronized void start() {
    if (failure != null) {
      throw new IllegalStateException(failure);
    } // With the CUDA backend packaged and no GPU, ND4J prints a stack trace as it falls back.
    // Only an environment variable skips its probe, and a JVM cannot set one.
    PrintStream err = System.err;
    if (!started) {
      System.setErr(
          new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8));
    }
    try {
      Nd4j.getEnvironment().setMaxThreads(1);
      Nd4j.getEnvironment().setMaxMasterThreads(1);
      Nd4j.factory().blas().setMaxThreads(1);
    } catch (LinkageError e) {
      failure =
          "ND4J's native libraries did not load on "
              + System.getProperty("os.name")
              + " "
              + System.getProperty("os.arch")
              + ": "
              + Text.rootMessage(e)
              + ". On Linux they need glibc 2.27 or later, and a temporary folder from which"
              + " programs may run. solve and sweep work without them.";
      throw new IllegalStateException(failure, e);
    } finally {
      System.setErr(err);
      started = true;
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
