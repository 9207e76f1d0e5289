package org.deepsam.jobs.experiment;

import java.util.Arrays;
import java.util.List;
import org.deepsam.common.Text;
import org.deepsam.solver.model.Settings;

/** How agents' values are found along a scenario. */
enum Method {
  NETWORK,
  FIRST_ORDER,
  PERFECT_FORESIGHT;

  static Method read(Settings settings) {
    List<String> words = Arrays.stream(values()).map(Text::word).toList();
    return values()[words.indexOf(settings.choice("method", words))];
  }
}
