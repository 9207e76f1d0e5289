package org.deepsam.jobs.cli;

import java.util.Map;
import org.deepsam.jobs.config.SeriesSummary;

/** Says in one line for each series what was read. */
final class SeriesLines {
  private SeriesLines() {}

  static Columns of(Map<String, SeriesSummary> read) {
    Columns lines =
        new Columns(
            "series",
            "frequency",
            "from",
            "to",
            "count",
            "gaps",
            "first",
            "last",
            "sheet",
            "layout");
    SeriesSummary.withDenominators(read)
        .forEach(
            (name, one) ->
                lines.add(
                    name,
                    one.frequency(),
                    one.from(),
                    one.to(),
                    one.count(),
                    one.gaps(),
                    one.first(),
                    one.last(),
                    one.sheet(),
                    one.layout()));
    return lines;
  }
}
