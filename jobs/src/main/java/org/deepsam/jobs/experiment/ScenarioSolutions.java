package org.deepsam.jobs.experiment;

import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import org.deepsam.common.Vectors;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.run.Run;
import org.deepsam.jobs.stages.SolveStage;
import org.deepsam.jobs.stages.StoredSolution;
import org.deepsam.simulation.experiment.Motions;
import org.deepsam.simulation.simulator.LoadedSolution;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.solve.Engines;

/**
 * The global or first-order solution that each scenario follows. Each distinct model is solved
 * once.
 */
final class ScenarioSolutions {
  private final Run run;
  private final Job base;
  private final Supplier<StoredSolution> ownSolution;
  private final IdentityHashMap<Job, LoadedSolution> byJob = new IdentityHashMap<>();
  private final Map<String, LoadedSolution> byScenario = new HashMap<>();

  /** The job's own solution is asked for only if a scenario uses its network. */
  ScenarioSolutions(Run run, Job base, Supplier<StoredSolution> ownSolution) {
    this.run = run;
    this.base = base;
    this.ownSolution = ownSolution;
  }

  /** The start is the scenario's distribution, if that is known without its own solution. */
  LoadedSolution of(Scenario scenario, double[] parameters, Supplier<Optional<double[]>> start) {
    if (scenario.method() == Method.FIRST_ORDER) {
      return LoadedSolution.firstOrder(
          scenario.job().economy(), parameters, Engines.forSimulation(base.engine(), run::warn));
    }
    // Finding the start may need another scenario's solution, and so add to the map.
    if (!byScenario.containsKey(scenario.name())) {
      byScenario.put(scenario.name(), reaching(scenario, parameters, start));
    }
    return Objects.requireNonNull(byScenario.get(scenario.name()));
  }

  /**
   * The training region is widened to a start or an impulse that it does not cover. That is a solve
   * of its own, so that no experiment changes the solution behind an estimate.
   */
  private LoadedSolution reaching(
      Scenario scenario, double[] parameters, Supplier<Optional<double[]>> start) {
    Job job = scenario.job();
    LoadedSolution plain =
        byJob.computeIfAbsent(
            job,
            other ->
                other.equals(base) && !base.linear()
                    ? SolveStage.load(run, base, ownSolution.get())
                    : solve(other, "solve for " + scenario.name()));
    SteadyState steady = plain.steadyStateAt(parameters);
    Motions motions = scenario.plan().motions();
    return start
        .get()
        .or(
            () ->
                motions.impulses().isEmpty()
                    ? Optional.empty()
                    : Optional.of(steady.distribution()))
        .map(distribution -> motions.furthest(job.economy(), parameters, distribution))
        .filter(
            distribution ->
                !plain.covers(steady, scenario.plan().shocks().initialState(), distribution))
        .map(
            distribution ->
                solve(
                    job.reaching(Vectors.minus(distribution, steady.distribution())),
                    "solve for the start of " + scenario.name()))
        .orElse(plain);
  }

  private LoadedSolution solve(Job job, String label) {
    return SolveStage.load(run, job, SolveStage.run(run, job.global(), label, () -> {}));
  }
}
