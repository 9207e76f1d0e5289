package org.deepsam.jobs.cli;

import java.util.function.Function;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.session.Session;
import picocli.CommandLine.Command;

@Command(
    name = "sweep",
    description = "Solve, then simulate every draw of the free parameters into Parquet.")
final class SweepCommand extends PipelineCommand {
  @Override
  Function<Session, Result> prepare(Job job) {
    job.requireSweepable();
    return session -> summary(session.sweep());
  }
}
