package org.deepsam.jobs.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.deepsam.common.Text;
import org.deepsam.jobs.run.History;
import org.deepsam.surrogate.estimation.Estimate;
import org.deepsam.surrogate.estimation.Estimate.ParameterEstimate;
import org.deepsam.surrogate.estimation.StandardErrors;
import org.deepsam.surrogate.montecarlo.MonteCarloResult;
import org.jspecify.annotations.Nullable;

/** The parts of the report that restate an estimate. */
public final class EstimateSections {
  private static final double TEST_LEVEL = 0.05;

  private EstimateSections() {}

  public static String verdict(Estimate estimate) {
    List<String> doubtful =
        estimate.parameters().entrySet().stream()
            .filter(entry -> entry.getValue().atBound() || !entry.getValue().identified())
            .map(Map.Entry::getKey)
            .toList();
    if (!doubtful.isEmpty()) {
      return "Do not publish this estimate as it stands: the data do not determine "
          + String.join(", ", doubtful)
          + ".";
    }
    Double pValue = estimate.overidentification().pValue();
    return "The solution is certified, and every parameter is identified and inside its bounds."
        + (pValue != null && pValue < TEST_LEVEL ? " But the J test rejects the model." : "")
        + (estimate.warnings().isEmpty() ? "" : " Read the warnings before you use the estimate.");
  }

  /** Why a parameter has no standard error, or where that came from, and any profile interval. */
  public static String note(ParameterEstimate parameter, Estimate estimate) {
    List<String> notes = new ArrayList<>();
    double[] profile = parameter.profileInterval();
    if (parameter.reason() != null
        && (parameter.atBound()
            || !parameter.identified()
            || estimate.standardErrors() != StandardErrors.NONE)) {
      notes.add(parameter.reason());
    }
    if (parameter.seSource() != null && estimate.samples() != null) {
      notes.add("s.e. from the " + parameter.seSource());
    }
    if (profile != null) {
      notes.add(
          "profile interval " + Text.rounded(profile[0], 4) + " to " + Text.rounded(profile[1], 4));
    }
    return String.join("; ", notes);
  }

  public static Section monteCarlo(MonteCarloResult result) {
    Table table =
        Table.of(
            "montecarlo",
            "Parameter",
            "Truth",
            "Bias",
            "S.d. of estimates",
            "Median s.e.",
            "Coverage, %",
            "On a bound, %");
    result
        .parameters()
        .forEach(
            (name, p) ->
                table.add(
                    name,
                    p.truth(),
                    p.bias(),
                    p.sd(),
                    p.medianSe(),
                    100 * p.coverage(),
                    100 * p.atBound()));
    int samples = result.replications() - result.failed();
    return new Section(
        "Monte Carlo",
        samples
            + " samples were drawn from the model at the parameters under Truth, and each was"
            + " estimated as the data were. The intervals should cover 95% of the time. "
            + (samples == 0
                ? ""
                : "With this many samples, the coverage has a standard error of "
                    + Text.rounded(100 * Math.sqrt(0.95 * 0.05 / samples), 2)
                    + " percentage points. ")
            + (result.jTests() == 0
                ? "None had a J test."
                : "The 5% J test rejected in "
                    + Text.percent(result.jRejected())
                    + " of the "
                    + result.jTests()
                    + " that had one."),
        List.of(table),
        List.of());
  }

  public static Section parameters(Estimate estimate) {
    Table table =
        Table.of(
            "estimates",
            "Parameter",
            "Estimate",
            "S.e.",
            "95% from",
            "95% to",
            "Box from",
            "Box to",
            "Note");
    estimate
        .parameters()
        .forEach(
            (name, p) -> {
              double[] interval = p.interval();
              table.add(
                  name,
                  p.estimate(),
                  p.se(),
                  interval == null ? null : interval[0],
                  interval == null ? null : interval[1],
                  p.box()[0],
                  p.box()[1],
                  note(p, estimate));
            });
    String errors =
        switch (estimate.standardErrors()) {
          case SANDWICH ->
              "Sandwich standard errors, allowing for simulation noise."
                  + (estimate.samples() == null
                      ? ""
                      : " Each is the larger of the one from the data and the one from simulated"
                          + " samples.");
          case WORST_CASE ->
              "Worst-case standard errors: the largest that any correlation between the targets"
                  + " could give.";
          case NONE -> "The targets come without standard errors, so the estimates have none.";
        };
    String values =
        Arrays.stream(estimate.identification().singularValues())
            .mapToObj(value -> Text.rounded(value, 2))
            .collect(Collectors.joining(", "));
    return new Section(
        "Estimates",
        errors
            + " The Jacobian has rank "
            + estimate.identification().rank()
            + " of "
            + estimate.parameters().size()
            + "; its singular values, in widths of the bounds and relative moments, are "
            + values
            + ".",
        List.of(table),
        List.of());
  }

  public static Section fit(Estimate estimate) {
    Table table = Table.of("fit", "Moment", "Target", "S.e.", "Model", "Miss, %", "Surrogate");
    estimate
        .moments()
        .forEach(
            (name, m) ->
                table.add(
                    name,
                    m.target(),
                    m.se(),
                    m.model(),
                    m.target() == 0
                        ? null
                        : Math.round(1e4 * (m.model() - m.target()) / Math.abs(m.target())) / 100.0,
                    m.surrogate()));
    Estimate.JTest test = estimate.overidentification();
    String verdict =
        test.reason() != null
            ? "There is no J test, because " + test.reason() + "."
            : "J = "
                + Table.rounded(test.statistic())
                + " on "
                + test.degreesOfFreedom()
                + " degrees of freedom (p = "
                + Table.rounded(test.pValue())
                + ").";
    Estimate.Samples samples = estimate.samples();
    return new Section(
        "Fit",
        (samples == null
                ? "The model's moments are long-run ones. "
                : "The model's moments are means over "
                    + samples.count()
                    + " simulated samples of "
                    + Text.rounded(samples.years(), 4)
                    + " years. "
                    + (samples.optimalWeights() == null
                        ? ""
                        : "The weights invert the covariance from the "
                            + samples.optimalWeights()
                            + ". "))
            + "With "
            + estimate.weights()
            + " weights, the objective is "
            + Text.rounded(estimate.objective(), 4)
            + " on the simulator; the surrogate's own minimum is "
            + Text.rounded(estimate.surrogateObjective(), 4)
            + ". "
            + verdict,
        List.of(table),
        List.of());
  }

  public static Section sensitivity(Estimate estimate) {
    if (estimate.sensitivity().isEmpty()) {
      return new Section(
          "Sensitivity",
          "No parameter is both identified and inside its bounds.",
          List.of(),
          List.of());
    }
    Table table =
        Table.of(
            "sensitivity",
            Stream.concat(Stream.of("Target"), estimate.sensitivity().keySet().stream())
                .toArray(String[]::new));
    estimate
        .moments()
        .forEach(
            (name, moment) ->
                table.add(
                    Stream.concat(
                            Stream.of(name),
                            estimate.sensitivity().values().stream()
                                .map(
                                    row ->
                                        row.getOrDefault(name, 0.0)
                                            * Math.abs(moment.target())
                                            / 100))
                        .toArray()));
    return new Section(
        "Sensitivity",
        "How far each estimate moves if one target rises by 1% of its size (Andrews, Gentzkow and"
            + " Shapiro, 2017). Parameters on a bound stay there.",
        List.of(table),
        List.of());
  }

  public static Section history(History history) {
    List<History.Entry> entries = history.entries();
    List<String> names = History.parameters(entries);
    Table table =
        Table.of(
            "history",
            Stream.concat(Stream.of("Estimated (UTC)", "Objective"), names.stream())
                .toArray(String[]::new));
    for (History.Entry entry : entries) {
      List<@Nullable Object> row =
          new ArrayList<>(
              List.of(
                  entry.provenance().started().replaceAll("\\.\\d+|Z", "").replace('T', ' '),
                  entry.objective()));
      names.stream().map(entry.values()::get).forEach(row::add);
      table.rows().add(row);
    }
    return new Section(
        "History",
        "Every estimate made in this directory." + history.warning().map(" "::concat).orElse(""),
        List.of(table),
        List.of());
  }
}
