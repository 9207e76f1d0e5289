package org.deepsam.jobs.config;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigList;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigValue;
import com.typesafe.config.ConfigValueFactory;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.deepsam.data.table.InputFile;
import org.deepsam.jobs.input.Inputs;
import org.deepsam.jobs.input.NumbersFile;
import org.deepsam.solver.config.ConfigSettings;

/** Replaces each {@code { file = … }} among a model's keys by the numbers in that file. */
final class TableFiles {
  /** These sections name files for other purposes. */
  private static final Set<String> OTHERS = Set.of("data", "sweep", "estimate", "targets");

  private TableFiles() {}

  static Config inline(Config config, Inputs inputs) {
    ConfigObject root = config.root();
    for (String key : root.keySet()) {
      root =
          OTHERS.contains(key)
              ? root
              : root.withValue(key, inline(Objects.requireNonNull(root.get(key)), inputs));
    }
    return root.toConfig();
  }

  private static ConfigValue inline(ConfigValue value, Inputs inputs) {
    if (value instanceof ConfigList list) {
      List<ConfigValue> entries = list.stream().map(entry -> inline(entry, inputs)).toList();
      return entries.equals(list)
          ? list
          : ConfigValueFactory.fromIterable(entries).withOrigin(list.origin());
    }
    if (!(value instanceof ConfigObject object)) {
      return value;
    }
    if (object.containsKey("file") && Set.of("file", "sheet").containsAll(object.keySet())) {
      InputFile file = inputs.findTable(new ConfigSettings(object.atKey("table")), "table");
      return ConfigValueFactory.fromIterable(NumbersFile.read(file, inputs), file.toString());
    }
    ConfigObject changed = object;
    for (Map.Entry<String, ConfigValue> entry : object.entrySet()) {
      changed = changed.withValue(entry.getKey(), inline(entry.getValue(), inputs));
    }
    return changed;
  }
}
