package org.deepsam.jobs.cli;

import org.deepsam.jobs.run.RunDirectory;
import org.deepsam.jobs.session.FinishedRun;
import picocli.CommandLine.Parameters;

/** A command that reads a run directory and changes nothing in it. */
@SuppressWarnings("NullAway.Init") // picocli fills in the fields.
abstract class DirectoryCommand extends Subcommand {
  @Parameters(
      index = "0",
      paramLabel = "DIR",
      description = "A run directory, local or a Hadoop URI.")
  String name;

  RunDirectory directory() {
    return host().directory(name, "the run directory");
  }

  FinishedRun finished() {
    return new FinishedRun(name, host(), console());
  }
}
