package org.deepsam.jobs.cli;

import java.util.function.Function;
import java.util.stream.Collectors;
import org.deepsam.common.Text;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.experiment.Experiment;
import org.deepsam.jobs.experiment.ExperimentRunner;
import org.deepsam.jobs.session.Preflight;
import org.deepsam.jobs.session.Session;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "experiment",
    description =
        "Solve, then run one of the configuration's experiments into a CSV and the report.")
@SuppressWarnings("NullAway.Init") // picocli fills in the fields.
final class ExperimentCommand extends PipelineCommand {
  @Parameters(index = "1", paramLabel = "NAME", description = "A name under experiments.")
  String name;

  @Mixin AtOption at = new AtOption();

  @Override
  Function<Session, Result> prepare(Job job) {
    if (!at.isEstimate()) {
      Experiment experiment = Experiment.read(job, name);
      return session -> show(session.experiment(experiment));
    }

    Preflight.experimentAtEstimate(job, name);
    return session -> show(session.experimentAtEstimate(name));
  }

  private Result show(ExperimentRunner.Summary summary) {
    Columns errors = new Columns("scenario", "series", "largest simulation error");
    summary
        .simulationErrors()
        .forEach(
            (scenario, bySeries) ->
                bySeries.forEach((series, error) -> errors.add(scenario, series, error)));
    return new Result(
        summary,
        Columns.of("written to " + out, summary)
            + (summary.simulationErrors().isEmpty() ? "" : "\n" + errors)
            + summary.welfare().entrySet().stream()
                .map(
                    gain ->
                        "\n"
                            + gain.getKey()
                            + " is worth "
                            + Text.rounded(100 * gain.getValue(), 4)
                            + "% of consumption\n")
                .collect(Collectors.joining()));
  }

  @Override
  boolean usesExecutors() {
    return at.isEstimate();
  }
}
