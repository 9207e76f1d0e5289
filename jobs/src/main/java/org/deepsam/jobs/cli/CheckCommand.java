package org.deepsam.jobs.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import org.deepsam.common.BadInputException;
import org.deepsam.jobs.config.DataBlock;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.experiment.Experiment;
import org.deepsam.simulation.storage.Json;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.economy.Conservation;
import org.deepsam.solver.economy.Economy;
import org.deepsam.surrogate.estimation.Objective;
import picocli.CommandLine.Command;

@Command(
    name = "check",
    description = "Validate a configuration and the files it names, without solving anything.")
final class CheckCommand extends ConfiguredCommand {
  @Override
  Result execute() {
    Job job = job();
    Economy economy = job.economy();
    Objective objective = job.objective();
    if (objective != null && economy.bounds().size() > 0) {
      job.requireEstimable();
    }
    job.warnings().forEach(console()::warn);
    checkExperiments(job);
    Conservation.firstLeak(economy)
        .ifPresent(
            leak ->
                console()
                    .warn(
                        "The model declares that it conserves "
                            + leak.total()
                            + ". "
                            + leak.problem()));
    ObjectNode summary =
        Json.object()
            .put("valid", true)
            .put("model", job.config().getString("model"))
            .put("states", economy.stateCount())
            .put("cells", economy.cellCount())
            .put("free", economy.bounds().size())
            .put("draws", economy.bounds().size() == 0 ? 0 : job.sweep().design().draws())
            .put("targets", objective == null ? 0 : objective.targets().size());
    Columns targets = new Columns("target", "value");
    if (objective != null) {
      ObjectNode values = summary.putObject("targetValues");
      for (int m = 0; m < objective.targets().size(); m++) {
        values.put(objective.targets().names().get(m), objective.targets().values()[m]);
        targets.add(objective.targets().names().get(m), objective.targets().values()[m]);
      }
    }
    DataBlock data = job.data();
    if (data != null) {
      summary.set("series", Json.tree(data.read()));
    }
    return new Result(
        summary,
        Columns.of("check", summary)
            + (data == null ? "" : "\n" + SeriesLines.of(data))
            + (objective == null ? "" : "\n" + targets));
  }

  /** An experiment that came in by an include may be meant for another model, so it only warns. */
  private void checkExperiments(Job job) {
    ConfigSettings settings = new ConfigSettings(job.config());
    String ownFile = host().inputs().find(configuration, null, "the configuration").toString();
    for (String name : settings.names("experiments")) {
      try {
        Experiment.read(job, name);
      } catch (BadInputException e) {
        if (e.source().startsWith("--set") || (overrides.isEmpty() && e.source().equals(ownFile))) {
          throw e;
        }
        console().warn("The experiment " + name + " cannot run: " + e.getMessage());
      }
    }
  }
}
