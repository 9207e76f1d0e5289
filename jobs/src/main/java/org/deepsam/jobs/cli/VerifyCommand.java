package org.deepsam.jobs.cli;

import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.deepsam.common.Text;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.run.Run;
import org.deepsam.jobs.stages.SolveStage;
import org.deepsam.jobs.stages.StoredSolution;
import org.deepsam.simulation.experiment.Verification;
import picocli.CommandLine.Command;

@Command(
    name = "verify",
    description =
        "Solve the model with switching turned off, and compare it with perfect-foresight paths"
            + " that use no network.")
final class VerifyCommand extends PipelineCommand {
  @Override
  Function<Run, Result> prepare(Job job) {
    Job twin = job.risklessTwin();
    return run -> {
      // The solve stage on record must stay the model's own, since evaluate and simulate read it.
      SolveStage.run(run, job, "solve", () -> {});
      StoredSolution solved = SolveStage.run(run, twin, "solve without switching", () -> {});
      List<Verification.Check> checks =
          Verification.of(
              SolveStage.load(run, twin, solved),
              twin.training().seed(),
              console().progress("verify"));
      Columns table =
          new Columns(
              "state",
              "start",
              "RMS error",
              "relative to the values",
              "relative to their movement");
      checks.forEach(
          check ->
              table.add(
                  check.state(), check.start(), check.rms(), check.relative(), check.ofMovement()));
      Job.VerifyTolerances limits = job.verifyTolerances();
      if (!checks.stream().allMatch(check -> check.ofMovement() <= limits.ofMovement())) {
        throw differs("verify.movement-tolerance", limits.ofMovement(), table);
      }
      if (!checks.stream().allMatch(check -> check.relative() <= limits.ofLevel())) {
        throw differs("verify.tolerance", limits.ofLevel(), table);
      }
      return new Result(Map.of("checks", checks), table.toString());
    };
  }

  private static UntrustedResultException differs(String key, double limit, Columns table) {
    return new UntrustedResultException(
        "the values differ from perfect foresight by more than "
            + key
            + " ("
            + Text.exact(limit)
            + "). Raise solver.steps.\n"
            + table);
  }

  @Override
  boolean usesExecutors() {
    return false;
  }
}
