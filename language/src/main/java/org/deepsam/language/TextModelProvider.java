package org.deepsam.language;

import com.typesafe.config.Config;
import java.util.HashMap;
import java.util.Map;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.economy.WrittenModel;
import org.deepsam.solver.model.Model;
import org.deepsam.solver.model.Settings;

/** Makes a model from the text that a configuration carries, so that an executor needs no file. */
public final class TextModelProvider implements WrittenModel.Provider {
  /** The block with the file's {@code name} and its {@code text} as written. */
  public static final String FILE = "model-file";

  /**
   * The block with what the model means: its {@code statements}, and its {@code tables}, each a
   * {@code file} and its {@code rows}.
   */
  public static final String MEANING = "model-meaning";

  /** Stands for any file's name in a model's definition. */
  @Override
  public String name() {
    return "text.model";
  }

  @Override
  public Model create(Settings given) {
    ConfigSettings settings = (ConfigSettings) given;
    Config meaning = settings.block(MEANING);
    Config file = settings.has(FILE) ? settings.block(FILE) : null;
    ModelText text =
        file == null
            ? new ModelText("the stored model", meaning.getString("statements"))
            : new ModelText(file.getString("name"), file.getString("text"));
    Map<String, FileTable> tables = new HashMap<>();
    meaning
        .getConfigList("tables")
        .forEach(
            table ->
                tables.put(table.getString("file"), new FileTable(table.getAnyRefList("rows"))));
    return new TextModel(new Scope(text, settings, tables));
  }

  @Override
  public boolean reads(ConfigSettings settings) {
    return ModelText.isFileName(settings.text("model")) && settings.config().hasPath(MEANING);
  }
}
