package org.deepsam.jobs.cli;

import java.util.function.Function;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.session.Session;
import picocli.CommandLine.Command;

@Command(
    name = "solve",
    description =
        "Train the network on the master equation and certify it, or find the linear solution.")
final class SolveCommand extends PipelineCommand {
  @Override
  Function<Session, Result> prepare(Job job) {
    return session -> summary(session.solve());
  }

  @Override
  boolean usesExecutors() {
    return false;
  }
}
