package org.deepsam.jobs.cli;

import org.deepsam.common.BadInputException;
import org.deepsam.jobs.run.ResultStatus;
import org.deepsam.jobs.run.RunDirectory;
import org.deepsam.jobs.stages.CurrentInputs;
import org.deepsam.jobs.stages.EditedInputs;
import org.deepsam.jobs.stages.FormatOneSolutions;
import org.deepsam.jobs.stages.StoredSolution;
import org.deepsam.simulation.simulator.LoadedSolution;
import org.deepsam.solver.engine.Engine;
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

  /** Whether the latest run's solution belongs to the current inputs, with a warning if not. */
  boolean checkCurrent() {
    RunDirectory directory = directory();
    ResultStatus solution =
        EditedInputs.judge(directory, directory.requireRecord(), host())
            .get(CurrentInputs.SOLUTION);
    if (solution == null || solution.current()) {
      return true;
    }
    console()
        .warn(
            solution.warning(CurrentInputs.SOLUTION)
                + " These numbers are those of the job that was last solved in "
                + name
                + ".");
    return false;
  }

  /** The latest run's solution, refused if the model's code has changed since. */
  LoadedSolution solution(StoredSolution solved, Engine engine) {
    LoadedSolution loaded = LoadedSolution.load(solved.solution(), engine);
    RunDirectory directory = directory();
    if (!solved.isFor(loaded.economy())
        || FormatOneSolutions.hasOtherCode(
            directory, directory.latestRecord("solve").path(), loaded.economy())) {
      throw new BadInputException(
          "the model's equations or classes are not those that "
              + name
              + " was solved for. Run the job again.");
    }
    return loaded;
  }
}
