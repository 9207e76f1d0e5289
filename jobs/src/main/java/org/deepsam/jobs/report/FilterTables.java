package org.deepsam.jobs.report;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.deepsam.common.Text;
import org.deepsam.simulation.filter.Band;
import org.deepsam.simulation.filter.Decomposition;
import org.deepsam.simulation.filter.Narrative;
import org.deepsam.simulation.filter.Observations;
import org.deepsam.simulation.filter.VarianceShares;
import org.jspecify.annotations.Nullable;

/** The filter's results as long tables. */
public final class FilterTables {
  /** Relative to the run directory. */
  public static final List<String> FILES =
      Stream.of("smoothed", "forecast", "decomposition", "variance")
          .map(name -> "filter/" + name + ".csv")
          .toList();

  private FilterTables() {}

  /** The text of each file, by its name. */
  public static Map<String, String> of(Observations data, Narrative narrative) {
    Table parts = Table.of("decomposition", "date", "series", "source", "value");
    for (Decomposition.Part part : narrative.decomposition()) {
      if (!part.source().equals(Decomposition.INTERACTION)) {
        IntStream.range(data.lead(), data.periods())
            .forEach(
                t -> parts.add(data.label(t), part.observable(), part.source(), part.values()[t]));
      }
    }
    Table shares = Table.of("variance", "years", "series", "source", "share");
    for (VarianceShares one : narrative.variances()) {
      for (int h = 0; h < one.shares().length; h++) {
        shares.add(
            h + 1 < one.shares().length
                ? (Object) ((h + 1) * data.monthsPerPeriod() / 12.0)
                : "Inf",
            one.observable(),
            one.motion(),
            finite(one.shares()[h]));
      }
    }
    return Stream.of(
            bands("smoothed", data, narrative.smoothed(), 0),
            bands("forecast", data, narrative.forecasts(), data.periods()),
            parts,
            shares)
        .collect(Collectors.toMap(table -> "filter/" + table.name() + ".csv", TableFormats::csv));
  }

  /** The bands start at the given entry. */
  private static Table bands(String name, Observations data, List<Band> bands, int first) {
    Table table = Table.of(name, "date", "kind", "series", "value", "lower", "upper", "data");
    for (Band band : bands) {
      for (int t = Math.max(0, data.lead() - first); t < band.value().length; t++) {
        if (Double.isFinite(band.value()[t])) {
          table.add(
              data.label(first + t),
              Text.word(band.kind()),
              band.name(),
              band.value()[t],
              finite(band.lower()[t]),
              finite(band.upper()[t]),
              finite(band.data()[t]));
        }
      }
    }
    return table;
  }

  static @Nullable Double finite(double value) {
    return Double.isFinite(value) ? value : null;
  }
}
