package org.deepsam.solver.economy;

import java.util.Map;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.TreeMap;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Text;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.model.ModelProvider;

/** Finds the model that a configuration names, among those shipped and those in the user's jars. */
final class Providers {
  private Providers() {}

  static ModelProvider named(ConfigSettings settings) {
    String name = settings.text("model");
    for (WrittenModel.Provider reader :
        ServiceLoader.load(WrittenModel.Provider.class, Providers.class.getClassLoader())) {
      if (reader.reads(settings)) {
        return reader;
      }
    }
    Map<String, ModelProvider> providers = new TreeMap<>();
    try {
      for (ModelProvider provider : ServiceLoader.load(ModelProvider.class)) {
        if (providers.put(provider.name(), provider) != null && provider.name().equals(name)) {
          throw settings.error("model", "is \"" + name + "\", but two models have that name");
        }
      }
    } catch (ServiceConfigurationError | LinkageError e) {
      throw new BadInputException("a model in --jars cannot be loaded: " + e.getMessage(), e);
    }
    ModelProvider provider = providers.get(name);
    if (provider == null) {
      throw settings.error(
          "model",
          "is \""
              + name
              + "\", which is not a known model. "
              + Text.suggest(name, providers.keySet())
              + " Your own is a file whose name ends in .model, or a plug-in given with --jars.");
    }
    return provider;
  }
}
