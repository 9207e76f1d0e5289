package org.deepsam.jobs.config;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigList;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigValue;
import com.typesafe.config.ConfigValueFactory;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Greek;
import org.deepsam.language.ModelText;

/** A model file's β is beta in a job, and either spelling may be used there. */
final class GreekNames {
  /** The blocks whose keys are a model's names. */
  private static final Pattern BY_NAME = Pattern.compile("data\\.series|(.*\\.)?(parameters|free)");

  /** The keys whose values are. */
  private static final Pattern NAMING =
      Pattern.compile("experiments\\..*\\.(series|hold\\.parameter)");

  /** A key before its value, or else something to step over. */
  private static final Pattern KEY =
      Pattern.compile(
          "(\"[\\p{L}\\p{N}_]++\"|[\\p{L}\\p{N}_]++)(?=[\\p{L}\\p{N}_.-]*+\\h*[=:{])|[\\p{L}\\p{N}_]++|"
              + HoconText.STRING_OR_COMMENT);

  private final Supplier<Config> merged;

  private GreekNames(Supplier<Config> merged) {
    this.merged = merged;
  }

  /**
   * Where a job has both spellings of a key, the one set last must win, and only the parser knows
   * that order. So {@code reload} reads the job again, with a change to the text of each source.
   */
  static Config spell(Config config, Function<UnaryOperator<String>, Config> reload) {
    boolean modelFile =
        config.hasPath("model") && ModelText.isFileName(config.getAnyRef("model").toString());
    return modelFile
        ? new GreekNames(() -> reload.apply(GreekNames::spellKeys))
            .spell(config.root(), List.of())
            .toConfig()
        : config;
  }

  private static String spellKeys(String text) {
    return KEY.matcher(text)
        .replaceAll(
            found ->
                Matcher.quoteReplacement(
                    found.group(1) == null ? found.group() : Greek.speltOut(found.group())));
  }

  private ConfigObject spell(ConfigObject block, List<String> path) {
    boolean byName = BY_NAME.matcher(String.join(".", path)).matches();
    ConfigObject changed = block;
    for (Map.Entry<String, ConfigValue> entry : block.entrySet()) {
      String key = entry.getKey();
      ConfigValue value = entry.getValue();
      String plain = Greek.speltOut(key);
      List<String> below = Stream.concat(path.stream(), Stream.of(key)).toList();
      if (byName) {
        if (!plain.equals(key)) {
          boolean twice =
              block.keySet().stream().map(Greek::speltOut).filter(plain::equals).count() > 1;
          changed = changed.withoutKey(key).withValue(plain, twice ? setLast(below) : value);
        }
      } else if (value instanceof ConfigObject inner) {
        changed = changed.withValue(key, spell(inner, below));
      } else if (NAMING.matcher(String.join(".", below)).matches()) {
        changed = changed.withValue(key, spellValue(value));
      }
    }
    return changed;
  }

  private ConfigValue setLast(List<String> path) {
    ConfigValue value = merged.get().root();
    for (String key : path) {
      ConfigValue inner =
          value instanceof ConfigObject block
              ? block.getOrDefault(Greek.speltOut(key), block.get(key))
              : null;
      if (inner == null) {
        throw new BadInputException(
            String.join(".", path) + " is spelt in two ways. Use one of them.");
      }
      value = inner;
    }
    return value;
  }

  /** An index's label, as in θ[α], is the user's own text. */
  private static ConfigValue spellValue(ConfigValue value) {
    if (value instanceof ConfigList list) {
      return ConfigValueFactory.fromIterable(list.stream().map(GreekNames::spellValue).toList())
          .withOrigin(list.origin());
    }
    if (!(value.unwrapped() instanceof String text)) {
      return value;
    }
    String name = StringUtils.substringBefore(text, "[");
    return ConfigValueFactory.fromAnyRef(Greek.speltOut(name) + text.substring(name.length()))
        .withOrigin(value.origin());
  }
}
