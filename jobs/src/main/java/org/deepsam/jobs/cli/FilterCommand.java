package org.deepsam.jobs.cli;

import java.util.function.Function;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.session.Preflight;
import org.deepsam.jobs.session.Session;
import org.deepsam.jobs.stages.FilterStage;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "filter",
    description = "Solve, then find the data's likelihood, the shocks behind them, and forecasts.")
final class FilterCommand extends PipelineCommand {
  @Mixin AtOption at = new AtOption();

  @Override
  Function<Session, Result> prepare(Job job) {
    Preflight.filter(job, at.isEstimate());
    return session -> {
      FilterStage.Summary summary = session.filter(at.isEstimate());
      return new Result(
          summary,
          Columns.of("filter", summary)
              + "\n"
              + summary.warnings().size()
              + " warning(s); see report.html and filter/ in "
              + out
              + "\n");
    };
  }

  @Override
  boolean usesExecutors() {
    return at.isEstimate();
  }
}
