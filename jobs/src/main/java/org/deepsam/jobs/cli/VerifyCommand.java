package org.deepsam.jobs.cli;

import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.deepsam.common.BadInputException;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.session.Session;
import org.deepsam.simulation.experiment.Verification;
import picocli.CommandLine.Command;

@Command(
    name = "verify",
    description =
        "Solve the model with switching turned off, and compare it with perfect-foresight paths"
            + " that use no network.")
final class VerifyCommand extends PipelineCommand {
  @Override
  Function<Session, Result> prepare(Job job) {
    if (job.linear()) {
      throw new BadInputException(
          "verify compares a network with perfect foresight, and solver.method = linear has no"
              + " network. Set solver.method = network.");
    }
    Job twin = job.risklessTwin();
    return session -> {
      List<Verification.Check> checks = session.verify(twin, VerifyCommand::table);
      return new Result(Map.of("checks", checks), table(checks));
    };
  }

  private static String table(List<Verification.Check> checks) {
    Columns table =
        new Columns(
            "state", "start", "RMS error", "relative to the values", "relative to their movement");
    checks.forEach(
        check ->
            table.add(
                check.state(), check.start(), check.rms(), check.relative(), check.ofMovement()));
    return table.toString();
  }

  @Override
  boolean usesExecutors() {
    return false;
  }
}
