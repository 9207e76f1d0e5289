package org.deepsam.jobs.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import org.deepsam.jobs.config.Job;
import org.deepsam.simulation.storage.Json;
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
    if (objective != null && economy.box().size() > 0) {
      job.requireEstimable();
    }
    job.warnings().forEach(console()::warn);
    ObjectNode summary =
        Json.object()
            .put("valid", true)
            .put("model", job.config().getString("model"))
            .put("states", economy.stateCount())
            .put("cells", economy.cellCount())
            .put("free", economy.box().size())
            .put("draws", economy.box().size() == 0 ? 0 : job.sweep().design().draws())
            .put("targets", objective == null ? 0 : objective.targets().size());
    Columns targets = new Columns("target", "value");
    if (objective != null) {
      ObjectNode values = summary.putObject("targetValues");
      for (int m = 0; m < objective.targets().size(); m++) {
        values.put(objective.targets().names().get(m), objective.targets().values()[m]);
        targets.add(objective.targets().names().get(m), objective.targets().values()[m]);
      }
    }
    return new Result(
        summary, Columns.of("check", summary) + (objective == null ? "" : "\n" + targets));
  }
}
