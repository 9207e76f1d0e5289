package org.deepsam.jobs.report;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.deepsam.common.Text;
import org.deepsam.jobs.run.Provenance;
import org.deepsam.language.TextModelProvider;
import org.deepsam.solver.certificate.Accuracy;
import org.deepsam.solver.certificate.Certificate;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.ParameterBounds;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.firstorder.LinearSolutions;
import org.deepsam.solver.firstorder.RootCount;
import org.deepsam.solver.model.Parameter;
import org.deepsam.solver.network.Tolerance;
import org.deepsam.solver.training.Checkpoint;

/** The parts of the report that describe the solution and where it came from. */
public final class SolutionSections {
  private SolutionSections() {}

  public static Section certificate(
      Certificate certificate, Tolerance tolerance, List<Checkpoint.Measurement> curve) {
    Accuracy accuracy = Objects.requireNonNull(certificate.accuracy());
    String limit = "at most " + Text.rounded(tolerance.limit(), 2);
    String inUnits = tolerance.scaled() ? "" : limit;
    Table table =
        Table.of("certificate", "Check", "Found", "Required")
            .add(
                "Mean squared residual on fresh samples and parameters",
                certificate.heldOutMse(),
                inUnits)
            .add(
                "Mean squared residual along held and random paths", certificate.pathMse(), inUnits)
            .add(
                "Largest eigenvalue of the drift where paths settle",
                certificate.slowestEigenvalue(),
                "below 0");
    if (tolerance.scaled()) {
      table
          .add(
              "Mean squared residual without units, on fresh samples",
              accuracy.scaledHeldOutMse(),
              limit)
          .add("Mean squared residual without units, along paths", accuracy.scaledPathMse(), limit);
    }
    table.add(
        "Largest estimated error, in percent of a standard deviation",
        100 * accuracy.worstError(),
        "aim "
            + Text.percent(Accuracy.AIM)
            + (tolerance.scaled() ? ", at most " + Text.percent(Accuracy.LIMIT) : ""));
    Table errors =
        Table.of("accuracy", "Observable", "Estimated error, % of its standard deviation");
    accuracy.errors().forEach((name, share) -> errors.add(name, 100 * share));
    Chart chart =
        Chart.of(
            "Training",
            "step",
            "held-out MSE",
            List.of(
                new Chart.Line(
                    "held-out MSE",
                    "line",
                    curve.stream().mapToDouble(Checkpoint.Measurement::step).toArray(),
                    curve.stream().mapToDouble(Checkpoint.Measurement::heldOutMse).toArray())));
    return new Section(
        "Training and certificate",
        "The method is network. Paths under the model's shocks stayed feasible and inside the"
            + " training region. An observable's error is estimated by correcting the solution by"
            + " one Newton-like step, and simulating both versions on the same shocks.",
        List.of(table, errors),
        List.of(chart.inLogs()));
  }

  /** What a linear solution has in place of a certificate. */
  public static Section roots(RootCount roots, double slowestRate) {
    Table table =
        Table.of("certificate", "Check", "Found", "Required")
            .add(
                "Stable roots at the centre of the bounds",
                (double) roots.states(),
                "one for each state")
            .add("Largest of them", -slowestRate, "below 0");
    if (roots.corners() > 0) {
      table.add(
          "Corners with exactly one stable path, of " + roots.corners() + " tried",
          (double) (roots.corners() - roots.refusedCorners().size()),
          "");
    }
    if (roots.summarised()) {
      table.add(
          "Estimated error of the summary of the distribution, in percent",
          100 * roots.error(),
          "at most " + Text.percent(LinearSolutions.LARGEST_ERROR));
    }
    return new Section(
        "The linear solution",
        "The method is linear: the model is made linear around its steady state, where it has"
            + " exactly one stable path. The results leave out risk, and whatever depends on the"
            + " size or the sign of a shock.",
        List.of(table),
        List.of());
  }

  /** The parameters of any model, and the equations of one that is a file. */
  public static Section model(Economy economy, Provenance provenance) {
    Table table = Table.of("parameters", "Parameter", "Configured value", "Free from", "Free to");
    ParameterBounds bounds = economy.bounds();
    for (Parameter parameter : economy.parameters()) {
      int free = bounds.names().indexOf(parameter.name());
      table.add(
          parameter.name(),
          parameter.value(),
          free < 0 ? null : bounds.low()[free],
          free < 0 ? null : bounds.high()[free]);
    }
    String text = provenance.configuration().path(TextModelProvider.FILE).path("text").textValue();
    return new Section(
        "The model",
        text == null
            ? ""
            : "The model's file, followed by the parameters of this job, which replace the file's."
                + resized(provenance.configuration().path("grid")),
        List.of(table),
        List.of(),
        text);
  }

  /** The listing shows the file's own sizes, so a job that changes them must say so. */
  static String resized(JsonNode grid) {
    List<String> sizes = new ArrayList<>();
    grid.fields()
        .forEachRemaining(size -> sizes.add(size.getKey() + " to " + size.getValue().asText()));
    return sizes.isEmpty()
        ? ""
        : " The job also sets the size of " + String.join(" and of ", sizes) + ".";
  }

  /** The model's details that are single numbers, and a heat map of each that has two axes. */
  public static Section steadyState(Economy economy, SteadyState steady) {
    Table numbers = Table.of("steady-state", "Variable", "Value");
    List<Chart> charts = new ArrayList<>();
    Map<String, Object> values =
        economy.details().split(economy.detailsAt(steady, economy.stationary().shares()));
    economy
        .details()
        .shapes()
        .forEach(
            (name, axes) -> {
              if (axes.isEmpty()) {
                numbers.add(name, values.get(name));
              } else if (axes.size() == 2 && values.get(name) instanceof double[] cells) {
                charts.add(Chart.heatMap(name.replace('_', ' '), axes, cells));
              }
            });
    return new Section(
        "The steady state",
        "The steady state"
            + economy.bounds().locate(steady.parameters())
            + ", with the aggregate state at its long-run mean.",
        numbers.rows().isEmpty() ? List.of() : List.of(numbers),
        charts);
  }

  static Section provenance(String title, String tableName, Provenance provenance, String engine) {
    Table table =
        Table.of(tableName, "Item", "Value")
            .add("deepsam", provenance.version())
            .add("Command", provenance.command())
            .add("Started", provenance.started())
            .add("Seed", Long.toString(provenance.seed()))
            .add("Engine", engine)
            .add("Java", provenance.java());
    provenance.inputs().forEach((file, checksum) -> table.add(file, "SHA-256 " + checksum));
    return new Section(title, "", List.of(table), List.of());
  }
}
