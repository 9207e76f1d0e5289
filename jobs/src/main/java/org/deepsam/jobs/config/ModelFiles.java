package org.deepsam.jobs.config;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigValue;
import com.typesafe.config.ConfigValueFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.deepsam.data.table.InputFile;
import org.deepsam.jobs.input.Inputs;
import org.deepsam.jobs.input.NumbersFile;
import org.deepsam.language.ModelText;
import org.deepsam.language.TextModelProvider;
import org.deepsam.solver.config.ConfigSettings;

/**
 * Puts a model file's text and tables into the configuration that names it, so that they travel
 * with the job and are stored with the run.
 */
final class ModelFiles {
  private ModelFiles() {}

  static Config inline(Config config, Inputs inputs) {
    return inline(config.root(), true, inputs).toConfig();
  }

  /** The key {@code model} is at the top, or in a scenario's {@code set}. */
  private static ConfigObject inline(ConfigObject object, boolean mayNameModel, Inputs inputs) {
    ConfigObject changed = object;
    for (Map.Entry<String, ConfigValue> entry : object.entrySet()) {
      if (entry.getValue() instanceof ConfigObject inner) {
        changed =
            changed.withValue(entry.getKey(), inline(inner, entry.getKey().equals("set"), inputs));
      }
    }
    ConfigValue model = object.get("model");
    if (!mayNameModel
        || model == null
        || !(model.unwrapped() instanceof String name)
        || !ModelText.isFileName(name)) {
      return changed;
    }

    InputFile file = inputs.find(new ConfigSettings(object.toConfig()), "model");
    String written = inputs.text(file);
    ModelText text = ModelText.ofFile(file.toString(), written);
    List<Map<String, Object>> tables = new ArrayList<>();
    text.tableFiles()
        .forEach(
            (table, place) ->
                tables.add(
                    Map.of(
                        "file",
                        table,
                        "rows",
                        NumbersFile.read(
                            inputs.find(table, file.path().getParent(), place), inputs))));
    return changed
        .withValue(
            TextModelProvider.FILE,
            ConfigValueFactory.fromMap(
                Map.of("name", file.toString(), "text", written), file.toString()))
        .withValue(
            TextModelProvider.MEANING,
            ConfigValueFactory.fromMap(
                Map.of("statements", text.meaning(), "tables", tables), file.toString()));
  }
}
