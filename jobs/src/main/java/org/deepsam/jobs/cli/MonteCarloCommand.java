package org.deepsam.jobs.cli;

import java.util.function.Function;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Text;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.report.EstimateSections;
import org.deepsam.jobs.run.Run;
import org.deepsam.jobs.stages.Pipeline;
import org.deepsam.surrogate.estimation.Objective;
import org.deepsam.surrogate.montecarlo.MonteCarlo;
import org.deepsam.surrogate.montecarlo.MonteCarloResult;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "montecarlo",
    description =
        "Estimate, then estimate samples drawn from the estimated model, to check the bias, the"
            + " intervals and the J test.")
final class MonteCarloCommand extends PipelineCommand {
  @Option(
      names = "--replications",
      paramLabel = "N",
      description = "How many samples to estimate (default 200).")
  int replications = 200;

  @Override
  Function<Run, Result> prepare(Job job) {
    Objective objective = job.requireEstimable();
    if (replications < 2 || replications > MonteCarlo.MAX_REPLICATIONS) {
      throw new BadInputException(
          "--replications must be from 2 to " + MonteCarlo.MAX_REPLICATIONS);
    }
    if (objective.design() == null) {
      throw new BadInputException(
          job.economy().hasShocks()
              ? "a Monte Carlo needs the length of the sample. Use a data block, or set"
                  + " sampling.years."
              : "this model has no aggregate shocks, so all its samples would be the same");
    }
    return run -> show(new Pipeline(run, job, host()).monteCarlo(objective, replications));
  }

  private Result show(MonteCarloResult result) {
    Columns table =
        new Columns("parameter", "truth", "bias", "sd", "median se", "coverage", "at bound");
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
                    Text.percent(p.coverage()),
                    Text.percent(p.atBound())));
    return new Result(result, table + "\n" + EstimateSections.monteCarlo(result).lead() + "\n");
  }
}
