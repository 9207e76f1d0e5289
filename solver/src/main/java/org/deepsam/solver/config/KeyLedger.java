package org.deepsam.solver.config;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigList;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigOrigin;
import com.typesafe.config.ConfigUtil;
import com.typesafe.config.ConfigValue;
import com.typesafe.config.ConfigValueFactory;
import com.typesafe.config.ConfigValueType;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Text;

/** Remembers which keys were asked for, so that a misspelt one is an error and not a default. */
public final class KeyLedger {
  private static final Pattern SOURCE =
      Pattern.compile("(?:merge of )?(.*?)(?:: \\d+(?:-\\d+)?(?:,.*)?)?");

  private static final String QUOTED =
      "In quotes, a key with dots is one name. Write it without them, or as nested blocks.";

  /** A key that nothing read. {@code quoted} is whether its last name has a dot in it. */
  private record Unread(ConfigValue value, boolean quoted) {}

  private final ConfigObject root;
  private final Set<String> asked = new TreeSet<>();
  private final Set<String> consumed = new HashSet<>();

  /** Keys whose last name the user chose, and which may therefore have a dot in it. */
  private final Set<String> listed = new HashSet<>();

  /** The bare numbers that each labelled table was read as. */
  private final IdentityHashMap<ConfigValue, ConfigValue> arranged = new IdentityHashMap<>();

  KeyLedger(ConfigObject root) {
    this.root = root;
  }

  /** Every key that was looked up, whether or not it was set. */
  public Set<String> asked() {
    return Collections.unmodifiableSet(asked);
  }

  /** The top-level entries under which some key has been looked up. */
  public Config sectionsRead() {
    Config read = ConfigFactory.empty();
    for (Map.Entry<String, ConfigValue> entry : root.entrySet()) {
      if (isAskedAtOrBelow(entry.getKey())) {
        read = read.withValue(ConfigUtil.joinPath(entry.getKey()), asRead(entry.getValue()));
      }
    }
    return read;
  }

  void arrange(ConfigValue table, ConfigValue numbers) {
    arranged.put(table, numbers);
  }

  private ConfigValue asRead(ConfigValue value) {
    if (value instanceof ConfigObject object && !arranged.isEmpty()) {
      ConfigObject changed = object;
      for (Map.Entry<String, ConfigValue> entry : object.entrySet()) {
        changed = changed.withValue(entry.getKey(), asRead(entry.getValue()));
      }
      return changed;
    }
    return value instanceof ConfigList list && !arranged.isEmpty() && !arranged.containsKey(list)
        ? ConfigValueFactory.fromIterable(list.stream().map(this::asRead).toList())
        : arranged.getOrDefault(value, value);
  }

  /** Call once everything has been read. */
  public void rejectUnknown() {
    unread().entrySet().stream()
        .findFirst()
        .ifPresent(
            unknown -> {
              String key = unknown.getKey();
              Unread found = unknown.getValue();
              throw error(
                  found.value().origin(),
                  "unknown key " + key + ". " + (found.quoted() ? QUOTED : advice(key)));
            });
  }

  /** A warning for each unknown key that is set to null and looks like a key that stays set. */
  public List<String> misspeltRemovals() {
    return misspeltRemovals("", root);
  }

  private List<String> misspeltRemovals(String prefix, ConfigObject block) {
    List<String> kept =
        block.keySet().stream()
            .filter(name -> !isRemoved(Objects.requireNonNull(block.get(name))))
            .sorted()
            .toList();
    List<String> warnings = new ArrayList<>();
    new TreeMap<>(block)
        .forEach(
            (name, value) -> {
              if (value instanceof ConfigObject inner) {
                warnings.addAll(
                    consumed.contains(prefix + name)
                        ? List.of()
                        : misspeltRemovals(prefix + name + ".", inner));
              } else if (isRemoved(value)
                  && name.length() > 2
                  && !isAskedAtOrBelow(prefix + name)) {
                Text.nearest(name, kept)
                    .ifPresent(
                        near ->
                            warnings.add(
                                describe(value.origin())
                                    + ": "
                                    + prefix
                                    + name
                                    + " = null leaves "
                                    + prefix
                                    + near
                                    + " set. Did you mean that key?"));
              }
            });
    return warnings;
  }

  private String advice(String key) {
    String parent = key.substring(0, key.lastIndexOf('.') + 1);
    String leaf = key.substring(parent.length());
    List<String> siblings =
        asked.stream()
            .filter(known -> known.startsWith(parent))
            .map(known -> known.substring(parent.length()).split("[.\\[]", -1)[0])
            .distinct()
            .toList();
    return Text.nearest(leaf, siblings)
        .map(sibling -> parent + sibling)
        .or(
            () ->
                asked.stream()
                    .filter(known -> known.endsWith("." + leaf) || known.equals(leaf))
                    .findFirst())
        .or(() -> Text.nearest(key, asked))
        .map(best -> "Did you mean " + best + "?")
        .orElse(
            siblings.isEmpty() ? "" : "The keys there are " + String.join(", ", siblings) + ".");
  }

  /** The name of the file that a value came from. */
  public static String source(ConfigOrigin origin) {
    Matcher parts = SOURCE.matcher(origin.description());
    return parts.matches() ? parts.group(1) : origin.description();
  }

  static BadInputException error(ConfigOrigin origin, String problem) {
    return new BadInputException(describe(origin) + ": " + problem, source(origin));
  }

  static String describe(ConfigOrigin origin) {
    boolean hasLine = origin.lineNumber() > 0 && !source(origin).startsWith("--");
    return source(origin) + (hasLine ? ", line " + origin.lineNumber() : "");
  }

  void ask(String key) {
    asked.add(key);
  }

  void list(String key) {
    ask(key);
    listed.add(key);
  }

  void consume(String key) {
    consumed.add(key);
  }

  /** Names an unread key that looks like the missing one, if there is one. */
  String misspelling(String missing) {
    Map<String, Unread> unread = unread();
    if (unread.entrySet().stream()
        .anyMatch(
            entry ->
                entry.getValue().quoted() && (missing + ".").startsWith(entry.getKey() + "."))) {
      return ". " + QUOTED;
    }
    String parent = missing.substring(0, missing.lastIndexOf('.') + 1);
    List<String> candidates =
        unread.keySet().stream()
            .filter(key -> key.startsWith(parent))
            .map(key -> key.substring(parent.length()))
            .filter(leaf -> leaf.length() > 2)
            .toList();
    return Text.nearest(missing.substring(parent.length()), candidates)
        .map(leaf -> ". Is " + parent + leaf + " a misspelling of it?")
        .orElse("");
  }

  private Map<String, Unread> unread() {
    Map<String, Unread> unread = new TreeMap<>();
    collectBelow("", root, unread);
    return unread;
  }

  private void collectBelow(String prefix, ConfigObject object, Map<String, Unread> unread) {
    object.forEach(
        (name, value) -> {
          if (isRemoved(value)) {
            return;
          }
          // "a.b" is spelt as the path that was asked for, but no look-up finds it.
          if (name.contains(".") && !listed.contains(prefix + name)) {
            unread.put(prefix + name, new Unread(value, true));
          } else {
            collect(prefix + name, value, unread);
          }
        });
  }

  /** Null, or a block of nothing but nulls. Such a key is absent, whether or not it is known. */
  private static boolean isRemoved(ConfigValue value) {
    return value instanceof ConfigObject block
        ? !block.isEmpty() && block.values().stream().allMatch(KeyLedger::isRemoved)
        : value.valueType() == ConfigValueType.NULL;
  }

  private void collect(String key, ConfigValue value, Map<String, Unread> unread) {
    if (consumed.contains(key)) {
      return;
    }
    if (!isAskedAtOrBelow(key)) {
      unread.put(key, new Unread(value, false));
    } else if (value instanceof ConfigObject object) {
      collectBelow(key + ".", object, unread);
    } else if (value instanceof ConfigList list) {
      for (int i = 0; i < list.size(); i++) {
        collect(key + "[" + i + "]", list.get(i), unread);
      }
    }
  }

  private boolean isAskedAtOrBelow(String key) {
    return asked.contains(key)
        || asked.stream()
            .anyMatch(known -> known.startsWith(key + ".") || known.startsWith(key + "["));
  }
}
