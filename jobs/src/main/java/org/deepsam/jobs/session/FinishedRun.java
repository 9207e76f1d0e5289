package org.deepsam.jobs.session;

import java.util.List;
import java.util.Map;
import org.deepsam.common.BadInputException;
import org.deepsam.jobs.console.Console;
import org.deepsam.jobs.host.Host;
import org.deepsam.jobs.input.Inputs;
import org.deepsam.jobs.input.PointsFile;
import org.deepsam.jobs.run.ResultStatus;
import org.deepsam.jobs.run.RunDirectory;
import org.deepsam.jobs.stages.CurrentInputs;
import org.deepsam.jobs.stages.EditedInputs;
import org.deepsam.jobs.stages.FormatOneSolutions;
import org.deepsam.jobs.stages.SolveSummary;
import org.deepsam.jobs.stages.StoredSolution;
import org.deepsam.simulation.simulator.LoadedSolution;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.engine.reference.ReferenceEngine;
import org.deepsam.solver.solve.Engines;

/** The latest solution in a run directory, which is read and never changed. */
public final class FinishedRun {
  private final String name;
  private final Host host;
  private final Console console;
  private final RunDirectory directory;
  private final StoredSolution solved;

  public FinishedRun(String name, Host host, Console console) {
    this.name = name;
    this.host = host;
    this.console = console;
    directory = host.directory(name, "the run directory");
    solved = directory.latest("solve", StoredSolution.class);
  }

  /**
   * Simulates moments at one point, or the standard moments if none is wanted.
   *
   * @param at the free parameters that leave their configured values
   */
  public PointSimulation.Moments simulate(
      Map<String, Double> at, List<String> wanted, boolean firstOrder) {
    LoadedSolution trained = solution(Engines.forSimulation(solved.engine(), console::warn));
    boolean current = checkCurrent();
    SolveSummary summary = directory.latestRecord("solve").summary(SolveSummary.class);
    return new PointSimulation(trained, summary, console).moments(at, wanted, firstOrder, current);
  }

  /** Evaluates the solution at the points in a file. */
  public Evaluation evaluate(String points) {
    LoadedSolution loaded = solution(new ReferenceEngine());
    boolean current = checkCurrent();
    Inputs inputs = host.inputs();
    return Evaluation.of(
        loaded,
        PointsFile.read(inputs.find(points, null, "--points"), inputs, loaded.economy()),
        current,
        console);
  }

  /** Whether the latest run's solution belongs to the current inputs, with a warning if not. */
  private boolean checkCurrent() {
    ResultStatus solution =
        EditedInputs.judge(directory, directory.requireRecord(), host).get(CurrentInputs.SOLUTION);
    if (solution == null || solution.current()) {
      return true;
    }
    console.warn(
        solution.warning(CurrentInputs.SOLUTION)
            + " These numbers are those of the job that was last solved in "
            + name
            + ".");
    return false;
  }

  /** The latest run's solution, refused if the model's code has changed since. */
  private LoadedSolution solution(Engine engine) {
    LoadedSolution loaded = LoadedSolution.load(solved.solution(), engine);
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
