package org.deepsam.jobs.experiment;

import java.util.Arrays;
import java.util.List;
import org.deepsam.common.Text;
import org.deepsam.jobs.config.Job;
import org.deepsam.solver.model.Settings;

/** How agents' values are found along a scenario. */
enum Method {
  NETWORK("the global solution"),
  FIRST_ORDER("the first-order solution"),
  PERFECT_FORESIGHT("perfect foresight"),
  LINEAR("the linear solution");

  final String phrase;

  Method(String phrase) {
    this.phrase = phrase;
  }

  /** The default is the job's own solution. */
  static Method read(Settings settings, Job job) {
    List<String> words = Arrays.stream(values()).map(Text::word).toList();
    Method chosen = values()[words.indexOf(settings.choice("method", words))];
    return job.linear() && !settings.has("method") ? LINEAR : chosen;
  }
}
