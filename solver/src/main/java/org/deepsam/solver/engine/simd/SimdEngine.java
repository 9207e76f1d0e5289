package org.deepsam.solver.engine.simd;

import java.util.Optional;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.engine.Matrix;
import org.deepsam.solver.engine.ProgramBuilder;

/** The default on a CPU, for the driver and the executors. */
public final class SimdEngine implements Engine {
  private static final String MODULE = "jdk.incubator.vector";
  public static final String FLAG = "--add-modules=" + MODULE;

  /**
   * Lets this class add the module itself. Java then prints no warning, so it suits a driver at a
   * terminal.
   */
  public static final String QUIET_FLAG = "--add-exports=java.base/jdk.internal.module=ALL-UNNAMED";

  private static final boolean HAS_MODULE =
      ModuleLayer.boot().findModule(MODULE).isPresent() || addModule();

  private final Kernels kernels;

  private SimdEngine(Kernels kernels) {
    this.kernels = kernels;
    WarmUp.startOnce(kernels);
  }

  /**
   * Empty if the JVM was started without {@link #FLAG}, and does not let the module be added now.
   */
  public static Optional<Engine> load() {
    if (!HAS_MODULE) {
      return Optional.empty();
    }
    try {
      Class<? extends Kernels> type =
          Class.forName(Kernels.class.getPackageName() + ".VectorKernels")
              .asSubclass(Kernels.class);
      return Optional.of(new SimdEngine(type.getDeclaredConstructor().newInstance()));
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("this build lacks the vector kernels", e);
    }
  }

  /**
   * Java warns of an incubating module that a flag names, and cannot be told not to. {@link
   * #QUIET_FLAG} exports the JDK's own loader of modules instead.
   */
  private static boolean addModule() {
    try {
      return Class.forName("jdk.internal.module.Modules")
              .getMethod("loadModule", String.class)
              .invoke(null, MODULE)
          != null;
    } catch (ReflectiveOperationException e) {
      return false;
    }
  }

  @Override
  public String name() {
    return "simd";
  }

  @Override
  public String device() {
    return "cpu, float32, " + kernels.vectorBits() + "-bit vectors";
  }

  @Override
  public Matrix matrix(int rows, int columns) {
    return new FloatMatrix(kernels, rows, columns);
  }

  @Override
  public Runnable compile(ProgramBuilder builder) {
    return new SimdProgram(kernels, builder);
  }
}
