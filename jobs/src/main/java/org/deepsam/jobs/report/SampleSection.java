package org.deepsam.jobs.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.deepsam.common.Vectors;
import org.deepsam.jobs.config.DataBlock;
import org.deepsam.jobs.config.SeriesSummary;
import org.deepsam.simulation.simulator.SampleSimulator;
import org.deepsam.simulation.simulator.Solved;

/** The part of the report that shows the data, beside one sample of the estimated model. */
public final class SampleSection {
  private SampleSection() {}

  public static Section of(DataBlock data, Solved solved, double[] parameters, long seed) {
    List<Optional<Map<String, double[]>>> samples =
        new SampleSimulator(solved, data.design(), data.moments().targets().moments())
            .batch(solved.steadyStateAt(parameters), 0, seed);
    // The middle lanes start in the usual states.
    Map<String, double[]> simulated =
        samples.stream()
            .skip(samples.size() / 2)
            .flatMap(Optional::stream)
            .findFirst()
            .orElse(Map.of());
    double[] years =
        Vectors.tabulate(
            data.design().periods(),
            t -> data.firstYear() + t / data.design().sampling().periodsPerYear());
    List<Chart> charts = new ArrayList<>();
    data.windows()
        .forEach(
            (name, window) ->
                charts.add(
                    Chart.of(
                        name,
                        "year",
                        "level",
                        List.of(
                            new Chart.Line("data", "line", years, window),
                            new Chart.Line(
                                "a simulated sample",
                                "line",
                                years,
                                simulated.getOrDefault(
                                    name, Vectors.tabulate(years.length, t -> Double.NaN)))))));
    Table table =
        Table.of(
            "series",
            "Series",
            "Frequency",
            "From",
            "To",
            "Values",
            "Gaps",
            "First",
            "Last",
            "Sheet",
            "Layout");
    SeriesSummary.withDenominators(data.read())
        .forEach(
            (name, one) ->
                table.add(
                    name,
                    one.frequency(),
                    one.from(),
                    one.to(),
                    (double) one.count(),
                    (double) one.gaps(),
                    one.first(),
                    one.last(),
                    one.sheet(),
                    one.layout()));
    return new Section(
        "The data",
        "The table says what was read. The charts show the window from "
            + data.from()
            + " to "
            + data.to()
            + ", unfiltered, beside one sample of the model at the estimate. That sample has its"
            + " own shocks, so compare the level, size and persistence of the swings, and not their"
            + " dates.",
        List.of(table),
        charts);
  }
}
