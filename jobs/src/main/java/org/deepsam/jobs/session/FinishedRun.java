package org.deepsam.jobs.session;

import java.util.List;
import java.util.Map;
import java.util.Objects;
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
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.Methods;
import org.deepsam.solver.engine.reference.ReferenceEngine;
import org.deepsam.solver.network.Solution;
import org.deepsam.solver.solve.Engines;
import org.deepsam.solver.steady.SteadyStates;
import org.jspecify.annotations.Nullable;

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
   * @param asked the method, or null for the run's own
   */
  public PointSimulation.Moments simulate(
      Map<String, Double> at, List<String> wanted, @Nullable String asked) {
    Economy economy = economy();
    String method = Objects.requireNonNullElse(asked, solved.solution().methodName());
    if (method.equals(Solution.NETWORK) && solved.solution().isLinear()) {
      throw new BadInputException(
          "--method network needs a network, and "
              + name
              + " was solved with solver.method = linear");
    }
    if (method.equals(Solution.FIRST_ORDER)
        && economy.unknowns().size() > Methods.MOST_DENSE_UNKNOWNS) {
      throw new BadInputException(
          "--method first-order takes at most "
              + Methods.MOST_DENSE_UNKNOWNS
              + " values, prices and cells. Use --method linear.");
    }
    boolean current = checkCurrent();
    SolveSummary summary = directory.latestRecord("solve").summary(SolveSummary.class);
    return new PointSimulation(
            solved.solution(),
            SteadyStates.atMeanState(economy),
            () -> Engines.forSimulation(solved.engine(), console::warn),
            summary,
            console)
        .moments(at, wanted, method, current);
  }

  /** Evaluates the solution at the points in a file. */
  public Evaluation evaluate(String points) {
    SteadyStates plain = SteadyStates.atMeanState(economy());
    boolean current = checkCurrent();
    Inputs inputs = host.inputs();
    List<PointsFile.Query> queries =
        PointsFile.read(inputs.find(points, null, "--points"), inputs, plain.economy());
    return solved.solution().isLinear()
        ? Evaluation.ofLinear(plain, queries, current, console)
        : Evaluation.of(
            LoadedSolution.load(solved.solution(), plain, new ReferenceEngine()),
            queries,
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

  /** The latest run's economy, refused if the model's code has changed since. */
  private Economy economy() {
    Economy economy = Economy.parse(solved.solution().economy());
    if (!solved.isFor(economy)
        || FormatOneSolutions.hasOtherCode(
            directory, directory.latestRecord("solve").path(), economy)) {
      throw new BadInputException(
          "the model's equations or classes are not those that "
              + name
              + " was solved for. Run the job again.");
    }
    return economy;
  }
}
