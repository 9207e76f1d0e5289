package org.deepsam.jobs.cli;

import java.util.function.Function;
import org.deepsam.common.Text;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.report.EstimateSections;
import org.deepsam.jobs.session.Preflight;
import org.deepsam.jobs.session.Session;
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
  Function<Session, Result> prepare(Job job) {
    Preflight.monteCarlo(job, replications);
    return session -> show(session.monteCarlo(replications));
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
