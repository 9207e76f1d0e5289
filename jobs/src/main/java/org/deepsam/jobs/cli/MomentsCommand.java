package org.deepsam.jobs.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Text;
import org.deepsam.jobs.config.DataBlock;
import org.deepsam.jobs.console.Console;
import org.deepsam.jobs.input.Inputs;
import org.deepsam.simulation.storage.Json;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.surrogate.estimation.Targets;
import picocli.CommandLine.Command;

@Command(
    name = "moments",
    description = "Compute the targets and their covariance from the data block.")
final class MomentsCommand extends ConfiguredCommand {
  record Shown(double value, double se, int observations, double effectiveObservations) {}

  @Override
  Result execute() {
    Inputs inputs = host().inputs();
    ConfigSettings settings = settings(inputs);
    if (!settings.has("data")) {
      throw settings.error("data", "is missing, so there are no series to take moments of");
    }
    // Only this block is checked, so that data can be prepared before there is a model to fit.
    ConfigSettings own = new ConfigSettings(settings.config().withOnlyPath("data"));
    DataBlock data = DataBlock.read(own, inputs);
    own.ledger().rejectUnknown();
    data.warnings().forEach(console()::warn);
    Targets targets = data.moments().targets();
    try {
      targets.checkedCovariance("the data block");
    } catch (BadInputException e) {
      console().warn(Console.explain(e));
    }
    double[][] matrix = Objects.requireNonNull(targets.covariance());
    List<String> names = targets.names();
    Map<String, Shown> moments = new LinkedHashMap<>();
    ObjectNode covariance = Json.object();
    Columns table = new Columns("moment", "value", "se", "observations", "effective");
    for (int m = 0; m < names.size(); m++) {
      Shown shown =
          new Shown(
              targets.values()[m],
              targets.se()[m],
              data.moments().observations()[m],
              data.moments().effectiveObservations()[m]);
      moments.put(names.get(m), shown);
      table.add(
          names.get(m),
          shown.value(),
          shown.se(),
          shown.observations(),
          Text.rounded(shown.effectiveObservations(), 3));
      ObjectNode row = covariance.putObject(names.get(m));
      for (int other = 0; other < names.size(); other++) {
        row.put(names.get(other), matrix[m][other]);
      }
    }
    ObjectNode all =
        Json.object()
            .put("from", data.from())
            .put("to", data.to())
            .put("lags", data.method().lags())
            .put("prewhitened", data.method().prewhitened());
    all.set("series", Json.tree(data.read()));
    all.set("moments", Json.tree(moments));
    all.set("covariance", covariance);
    return new Result(
        all,
        SeriesLines.of(data.read())
            + "\n"
            + table
            + "\n"
            + data.from()
            + " to "
            + data.to()
            + (data.method().prewhitened() ? "; prewhitened " : "; ")
            + "Newey-West errors with "
            + data.method().lags()
            + " lags\n");
  }
}
