package org.deepsam.jobs.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.deepsam.common.Text;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.filter.Band;
import org.deepsam.simulation.filter.Decomposition;
import org.deepsam.simulation.filter.Narrative;
import org.deepsam.simulation.filter.Observations;
import org.deepsam.simulation.filter.VarianceShares;

/**
 * The filter's chapter of the report.
 *
 * @param coverage of each band, as a share
 * @param overDraws whether the bands allow for the parameters' uncertainty
 */
public record FilterSections(
    Observations data, Narrative narrative, double coverage, boolean overDraws) {
  public List<Section> all() {
    String bands =
        "Dashed lines give "
            + Text.percent(coverage)
            + " bands, which "
            + (overDraws
                ? "allow for the parameters' uncertainty too."
                : "take the parameters as known.");
    Set<String> rates =
        data.series().stream()
            .filter(Observations.Series::growth)
            .map(Observations.Series::name)
            .collect(Collectors.toSet());
    Predicate<Band> shown =
        band ->
            band.kind() == Band.Kind.OBSERVABLE
                || (band.kind() == Band.Kind.DATA && rates.contains(band.name()));
    return List.of(
        new Section(
            "History and forecasts",
            "Each observable as the model and all the data imply it, and then its forecast. Dots"
                + " are the data, without any trend that was removed. "
                + bands,
            List.of(),
            charts(shown)),
        new Section(
            "Shocks",
            "Each shock's distance from its mean, given all the data. " + bands,
            List.of(),
            charts(band -> band.kind() == Band.Kind.SHOCK)),
        decomposition(),
        variances());
  }

  private List<Chart> charts(Predicate<Band> shown) {
    return narrative.smoothed().stream()
        .filter(shown)
        .map(
            past -> {
              List<Chart.Line> lines = new ArrayList<>(lines("smoothed", past, 0));
              narrative.forecasts().stream()
                  .filter(band -> band.kind() == past.kind() && band.name().equals(past.name()))
                  .forEach(band -> lines.addAll(lines("forecast", band, data.periods())));
              Optional.of(line("data", "dots", past.data(), 0))
                  .filter(dots -> dots.x().length > 0)
                  .ifPresent(lines::add);
              return Chart.of(
                  past.kind() == Band.Kind.DATA ? "growth of " + past.name() : past.name(),
                  "year",
                  "",
                  lines);
            })
        .toList();
  }

  private List<Chart.Line> lines(String name, Band band, int first) {
    return List.of(
        line(name, "line", band.value(), first),
        line(name, "band", band.lower(), first),
        line(name, "band", band.upper(), first));
  }

  /** The values start at the given entry. */
  private Chart.Line line(String name, String style, double[] values, int first) {
    int[] shown =
        IntStream.range(Math.max(0, data.lead() - first), values.length)
            .filter(t -> Double.isFinite(values[t]))
            .toArray();
    return new Chart.Line(
        name,
        style,
        Arrays.stream(shown).mapToDouble(t -> data.year(first + t)).toArray(),
        Vectors.select(values, shown));
  }

  private Section decomposition() {
    Map<String, List<Chart.Line>> lines = new LinkedHashMap<>();
    narrative.decomposition().stream()
        .filter(
            part ->
                !List.of(Decomposition.NO_SHOCKS, Decomposition.APPROXIMATION)
                    .contains(part.source()))
        .forEach(
            part ->
                lines
                    .computeIfAbsent(part.observable(), name -> new ArrayList<>())
                    .add(
                        line(
                            part.source(),
                            part.source().equals(Decomposition.INTERACTION) ? "band" : "line",
                            part.values(),
                            0)));
    return new Section(
        "Historical decomposition",
        "How far each shock has moved each observable from its path without shocks. The dashed line"
            + " is the shocks' interaction, which their parts already include.",
        List.of(),
        lines.entrySet().stream()
            .map(one -> Chart.of(one.getKey(), "year", "contribution", one.getValue()))
            .toList());
  }

  private Section variances() {
    Table table =
        Table.of(
            "variance-shares",
            "Observable",
            "Shock",
            "Next period, %",
            "End of the forecast, %",
            "Long run, %");
    Map<String, List<Chart.Line>> lines = new LinkedHashMap<>();
    for (VarianceShares one : narrative.variances()) {
      double[] percent = Arrays.stream(one.shares()).map(share -> 100 * share).toArray();
      int ahead = percent.length - 1;
      if (Arrays.stream(percent).allMatch(Double::isFinite)) {
        table.add(one.observable(), one.motion(), percent[0], percent[ahead - 1], percent[ahead]);
        lines
            .computeIfAbsent(one.observable(), name -> new ArrayList<>())
            .add(
                new Chart.Line(
                    one.motion(),
                    "line",
                    Vectors.tabulate(ahead, h -> (h + 1) * data.years()),
                    Arrays.copyOf(percent, ahead)));
      }
    }
    return new Section(
        "Variance decomposition",
        "Each shock's share of the variance of the forecast error, in the model made linear at its"
            + " steady state.",
        List.of(table),
        lines.entrySet().stream()
            .map(one -> Chart.of(one.getKey(), "years ahead", "percent", one.getValue()))
            .toList());
  }
}
