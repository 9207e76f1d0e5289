package org.deepsam.solver.config;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigList;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigOrigin;
import com.typesafe.config.ConfigValue;
import com.typesafe.config.ConfigValueFactory;
import com.typesafe.config.ConfigValueType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Text;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.model.Parameter;
import org.deepsam.solver.model.Range;
import org.deepsam.solver.model.Settings;
import org.jspecify.annotations.Nullable;

/** {@link Settings} over a HOCON tree. */
public final class ConfigSettings implements Settings {
  private static final Pattern NUMBER =
      Pattern.compile("[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?");

  private final ConfigObject section;
  private final String prefix;
  private final KeyLedger ledger;
  private final Map<String, Parameter> parameters;

  public ConfigSettings(Config config) {
    this(config.root(), "", new KeyLedger(config.root()), new LinkedHashMap<>());
  }

  private ConfigSettings(
      ConfigObject section, String prefix, KeyLedger ledger, Map<String, Parameter> parameters) {
    this.section = section;
    this.prefix = prefix;
    this.ledger = ledger;
    this.parameters = parameters;
  }

  /** What comes before this section's keys, with its last dot. */
  public String path() {
    return prefix;
  }

  public KeyLedger ledger() {
    return ledger;
  }

  /** The parameters that a model has declared, in its order. */
  public List<Parameter> parameters() {
    return List.copyOf(parameters.values());
  }

  @Override
  public boolean has(String key) {
    return find(key) != null;
  }

  @Override
  public boolean isList(String key) {
    return find(key) instanceof ConfigList;
  }

  @Override
  public boolean isSection(String key) {
    return find(key) instanceof ConfigObject;
  }

  @Override
  public Parameter parameter(String name, Range allowed) {
    Parameter parameter = new Parameter(name, number("parameters." + name, allowed), allowed);
    parameters.put(name, parameter);
    return parameter;
  }

  /** A parameter that has the fallback value unless the configuration gives another. */
  public Parameter parameter(String name, Range allowed, double fallback) {
    Parameter parameter =
        new Parameter(name, number("parameters." + name, allowed, fallback), allowed);
    parameters.put(name, parameter);
    return parameter;
  }

  @Override
  public double number(String key, Range allowed) {
    return asNumber(key, take(key), allowed);
  }

  @Override
  public int integer(String key, int min, int max) {
    double value = number(key, Range.closed(min, max));
    if (value != Math.rint(value)) {
      throw error(key, "must be a whole number, not " + Text.exact(value));
    }
    return (int) value;
  }

  @Override
  public String text(String key) {
    return asText(key, take(key));
  }

  /** A list of words, empty if the key is absent. */
  public List<String> texts(String key) {
    return has(key) ? asList(key, take(key)).stream().map(v -> asText(key, v)).toList() : List.of();
  }

  @Override
  public boolean flag(String key, boolean fallback) {
    if (!has(key)) {
      return fallback;
    }
    return switch (text(key).toLowerCase(Locale.ROOT)) {
      case "true", "yes", "on" -> true;
      case "false", "no", "off" -> false;
      default -> throw error(key, "must be true or false, not \"" + text(key) + "\"");
    };
  }

  @Override
  public double[] numbers(String key, int count, Range allowed) {
    return count == 0
        ? asNumbers(key, take(key), 0, allowed)
        : numbers(key, Axis.of(key, count), allowed);
  }

  @Override
  public double[] numbers(String key, Axis entries, Range allowed) {
    return asNumbers(
        key,
        arranged(
            key,
            table ->
                table.arrange(Entries.of(entries), Entries.of(Axis.of("number", 1))).stream()
                    .flatMap(List::stream)
                    .toList()),
        entries.size(),
        allowed);
  }

  /** The key's list, or the numbers of its labelled table in the reader's order. */
  private ConfigList arranged(String key, Function<LabelledTable, List<?>> order) {
    ConfigList given = asList(key, take(key));
    Optional<ConfigList> numbers =
        LabelledTable.in(given.unwrapped())
            .map(table -> ConfigValueFactory.fromIterable(order.apply(table), table.file()));
    numbers.ifPresent(list -> ledger.arrange(given, list));
    return numbers.orElse(given);
  }

  /** Whether the key holds a list with nothing in it. */
  public boolean isEmptyList(String key) {
    return find(key) instanceof ConfigList list && list.isEmpty();
  }

  /** The length of a list. */
  public int count(String key) {
    ConfigList list = asList(key, take(key));
    return LabelledTable.in(list.unwrapped()).map(LabelledTable::count).orElse(list.size());
  }

  @Override
  public double[] table(String key, int rows, int columns, Range allowed) {
    return table(key, Axis.of("row", rows), Axis.of("column", columns), allowed);
  }

  @Override
  public double[] table(String key, Axis down, Axis across, Range allowed) {
    int rows = down.size();
    int columns = across.size();
    ConfigList list = arranged(key, table -> table.arrange(Entries.of(down), Entries.of(across)));
    if (list.size() != rows) {
      throw error(
          key, "must have " + rows + " rows of " + columns + " numbers, but has " + list.size());
    }
    return IntStream.range(0, rows)
        .mapToObj(
            row -> asNumbers(key + " (row " + (row + 1) + ")", list.get(row), columns, allowed))
        .flatMapToDouble(Arrays::stream)
        .toArray();
  }

  @Override
  public List<Settings> sections(String key, int max) {
    ConfigList list = asList(key, require(key));
    if (list.isEmpty() || list.size() > max) {
      throw error(key, "must have from 1 to " + max + " entries, but has " + list.size());
    }
    List<Settings> sections = new ArrayList<>();
    for (ConfigValue entry : list) {
      sections.add(asSection(key + "[" + sections.size() + "]", entry));
    }
    return sections;
  }

  /** The objects under a key whose names the user chooses, in the order of the file. */
  public Map<String, ConfigSettings> named(String key) {
    Map<String, ConfigSettings> sections = new LinkedHashMap<>();
    if (has(key)) {
      ConfigObject all = asSection(key, require(key)).section;
      for (String name : names(key)) {
        sections.put(name, asSection(key + "." + name, Objects.requireNonNull(all.get(name))));
      }
    }
    return sections;
  }

  /** The names directly under a key that are not set to null, in the order of the file. */
  public List<String> names(String key) {
    if (!has(key)) {
      return List.of();
    }
    ConfigObject all = asSection(key, require(key)).section;
    List<String> names = new ArrayList<>();
    all.entrySet().stream()
        .sorted(
            Comparator.comparingInt(
                    (Map.Entry<String, ConfigValue> e) -> e.getValue().origin().lineNumber())
                .thenComparing(Map.Entry::getKey))
        .forEach(
            entry -> {
              ledger.list(prefix + key + "." + entry.getKey());
              if (entry.getValue().valueType() != ConfigValueType.NULL) {
                names.add(entry.getKey());
              }
            });
    return names;
  }

  /** Where the key was set. */
  public ConfigOrigin origin(String key) {
    ConfigValue value = find(key);
    return (value == null ? section : value).origin();
  }

  /** The file, line and key, to begin a message. */
  public String place(String key) {
    return KeyLedger.describe(origin(key)) + ": " + prefix + key;
  }

  public ConfigSettings section(String key) {
    return asSection(key, require(key));
  }

  /** A block taken whole, for another reader to check. */
  public Config block(String key) {
    return asSection(key, take(key)).config();
  }

  /** Leaves a key for another reader. */
  public void skip(String key) {
    ledger.ask(prefix + key);
    ledger.consume(prefix + key);
  }

  public Config config() {
    return section.toConfig();
  }

  @Override
  public BadInputException error(String key, String problem) {
    return errorAt(origin(key), key, problem);
  }

  private BadInputException errorAt(ConfigOrigin origin, String key, String problem) {
    return KeyLedger.error(origin, prefix + key + " " + problem);
  }

  private @Nullable ConfigValue find(String key) {
    ledger.ask(prefix + key);
    ConfigValue value = section;
    String walked = "";
    for (String word : key.split("\\.", -1)) {
      if (!(value instanceof ConfigObject object)) {
        throw errorAt(value.origin(), walked, "must be a block in braces");
      }
      walked += (walked.isEmpty() ? "" : ".") + word;
      value = object.get(word);
      if (value == null || value.valueType() == ConfigValueType.NULL) {
        return null;
      }
    }
    return value;
  }

  private ConfigValue require(String key) {
    ConfigValue value = find(key);
    if (value == null) {
      throw error(key, "is missing" + ledger.misspelling(prefix + key));
    }
    return value;
  }

  private ConfigValue take(String key) {
    ConfigValue value = require(key);
    ledger.consume(prefix + key);
    return value;
  }

  private ConfigSettings asSection(String key, ConfigValue value) {
    if (value instanceof ConfigObject object) {
      return new ConfigSettings(object, prefix + key + ".", ledger, parameters);
    }
    throw errorAt(value.origin(), key, "must be a block in braces");
  }

  private ConfigList asList(String key, ConfigValue value) {
    if (value instanceof ConfigList list) {
      return list;
    }
    throw errorAt(value.origin(), key, "must be a list in square brackets");
  }

  private String asText(String key, ConfigValue value) {
    if (value instanceof ConfigObject || value instanceof ConfigList) {
      throw errorAt(value.origin(), key, "must be a single value");
    }
    return value.valueType() == ConfigValueType.NULL ? "null" : value.atKey("v").getString("v");
  }

  private double[] asNumbers(String key, ConfigValue value, int count, Range allowed) {
    ConfigList list = asList(key, value);
    if (list.size() != count) {
      throw errorAt(value.origin(), key, "must have " + count + " numbers, but has " + list.size());
    }
    return list.stream().mapToDouble(entry -> asNumber(key, entry, allowed)).toArray();
  }

  private double asNumber(String key, ConfigValue value, Range allowed) {
    String text = asText(key, value).strip();
    if (!NUMBER.matcher(text).matches()) {
      throw errorAt(
          value.origin(),
          key,
          "must be a number, not \"" + text + "\"" + CommaInNumber.advice(text));
    }
    double number = Double.parseDouble(text);
    if (!allowed.contains(number)) {
      throw errorAt(value.origin(), key, "must be " + allowed + ", not " + text);
    }
    return number;
  }
}
