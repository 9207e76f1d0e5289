package org.deepsam.jobs.cli;

import org.deepsam.jobs.config.DataBlock;

/** Says in one line for each series what was read. */
final class SeriesLines {
  private SeriesLines() {}

  static Columns of(DataBlock data) {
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
    data.readWithDenominators()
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
