package org.deepsam.solver.model;

/** Makes a model from its configuration. Providers are found by {@link java.util.ServiceLoader}. */
public interface ModelProvider {
  /** The value of the {@code model} key that selects this provider. */
  String name();

  /** Reads every key that the model needs. Keys that nothing reads are reported as unknown. */
  Model create(Settings settings);
}
