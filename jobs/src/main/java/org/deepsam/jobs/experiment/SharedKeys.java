package org.deepsam.jobs.experiment;

import java.util.HashSet;
import java.util.Set;
import org.deepsam.solver.config.ConfigSettings;

/** The keys that an experiment sets for its scenarios, each of which may replace them. */
final class SharedKeys {
  final ConfigSettings settings;
  private final Set<String> replaced = new HashSet<>();
  private final Set<String> inherited = new HashSet<>();

  SharedKeys(ConfigSettings settings) {
    this.settings = settings;
  }

  /** The block that a scenario takes the key from. */
  ConfigSettings source(ConfigSettings own, String key) {
    // Both are asked, so that neither is later taken for an unknown key.
    boolean replaces = own.has(key) && !own.equals(settings);
    if (!settings.has(key)) {
      return own;
    }
    (replaces ? replaced : inherited).add(key);
    return replaces ? own : settings;
  }

  /**
   * A key that no scenario inherits is never read, but is no mistake. Call once all have been read.
   */
  void excuseUnused() {
    replaced.stream().filter(key -> !inherited.contains(key)).forEach(settings::skip);
  }
}
