package org.deepsam.jobs.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.deepsam.common.Text;
import org.deepsam.jobs.run.History;
import org.deepsam.jobs.run.ResultStatus;
import org.deepsam.jobs.run.RunDirectory;
import org.deepsam.jobs.run.RunRecord;
import org.deepsam.jobs.stages.EditedInputs;
import org.deepsam.simulation.storage.Json;
import picocli.CommandLine.Command;

@Command(
    name = "status",
    description = "Show the latest run's stages, and how the estimates have moved.")
final class StatusCommand extends DirectoryCommand {
  @Override
  Result execute() {
    RunDirectory directory = directory();
    RunRecord stored = directory.requireRecord();
    Map<String, ResultStatus> results = EditedInputs.judge(directory, stored, host());
    RunRecord record = stored.with(results);
    record.warnOfOutdated(console());
    History estimates = new History(directory);
    estimates.warning().ifPresent(console()::warn);
    List<History.Entry> history = estimates.entries();

    Columns standing = new Columns("result", "current");
    results.forEach((name, result) -> standing.add(name, result.current()));
    Columns stages = new Columns("stage", "seconds", "reused", "path");
    record
        .endedStages()
        .forEach((name, stage) -> stages.add(name, stage.seconds(), stage.reused(), stage.path()));
    String text =
        "status: "
            + record.status()
            + (record.error() == null ? "" : " (" + record.error() + ")")
            + "\n\n"
            + stages
            + (results.isEmpty() ? "" : "\n" + standing);
    // A record that was stored without its results is shown as it is, unless one is out of date.
    boolean asStored = stored.results() == null && Objects.equals(record.current(), true);
    ObjectNode json = (ObjectNode) Json.tree(asStored ? stored : record);
    if (!estimates.damaged().isEmpty()) {
      json.set("damagedHistory", Json.tree(estimates.damaged()));
    }
    return new Result(
        json.set("history", Json.tree(history)),
        history.isEmpty() ? text : text + "\n" + movements(history));
  }

  private static Columns movements(List<History.Entry> history) {
    List<String> names = History.parameters(history);
    Columns table =
        new Columns(
            Stream.concat(Stream.of("estimated", "objective"), names.stream())
                .toArray(String[]::new));
    Map<String, Double> before = new HashMap<>();
    for (History.Entry entry : history) {
      Stream<String> cells =
          names.stream()
              .map(
                  name -> {
                    Double parameter = entry.values().get(name);
                    if (parameter == null) {
                      return "-";
                    }
                    Double earlier = before.put(name, parameter);
                    double change = earlier == null ? 0 : parameter - earlier;
                    return Text.rounded(parameter, 5)
                        + (change == 0
                            ? ""
                            : " (" + (change > 0 ? "+" : "") + Text.rounded(change, 2) + ")");
                  });
      table.addLabelled(
          entry.provenance().started().replaceAll("\\.\\d+", ""),
          Stream.concat(Stream.of(entry.objective()), cells));
    }
    return table;
  }
}
