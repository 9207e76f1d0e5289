package org.deepsam.simulation.simulator;

import java.util.List;
import java.util.Optional;
import org.deepsam.simulation.moments.Moment;
import org.deepsam.simulation.moments.SampleDesign;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.network.LoadedNetwork;
import org.deepsam.solver.network.PointEvaluator;
import org.deepsam.solver.network.Solution;
import org.deepsam.solver.paths.PathIntegrator;
import org.deepsam.solver.paths.Policy;
import org.deepsam.solver.solve.FirstOrderMethod;
import org.deepsam.solver.steady.Precision;
import org.deepsam.solver.steady.SteadyStateSolver;
import org.deepsam.solver.steady.SteadyStates;

/** A network solution made ready to simulate on one JVM. */
public record LoadedSolution(
    Solution solution, LoadedNetwork network, SteadyStateSolver steadyStates, Precision precision)
    implements Solved {
  /** The engine is replaced if the economy needs a more precise one. */
  public static LoadedSolution load(Solution solution, Engine engine) {
    return load(solution, SteadyStates.atMeanState(Economy.parse(solution.economy())), engine);
  }

  /**
   * With the steady states that the caller has of the same economy, so that none is found twice.
   */
  public static LoadedSolution load(Solution solution, SteadyStates plain, Engine engine) {
    return new LoadedSolution(
        solution,
        new LoadedNetwork(
            plain.economy(), solution.requireNetwork(), plain.precision().engine(engine)),
        solution.requireNetwork().steadyStates(plain),
        plain.precision());
  }

  @Override
  public String engineName() {
    return network.engine().name();
  }

  @Override
  public boolean needsFastEngine() {
    return !precision.isDouble();
  }

  @Override
  public StepCheck.Choice stepsFor(SimulationPlan plan, int draws) {
    return StepCheck.forSweep(this, plan, draws);
  }

  @Override
  public List<String> caveats(SimulationPlan plan) {
    return plan.caveats(this);
  }

  @Override
  public Optional<LocalAccuracy> accuracyAt(double[] parameters, long seed) {
    return LocalAccuracy.at(this, parameters, seed);
  }

  @Override
  public LongRun longRun(SimulationPlan plan, List<Moment> moments) {
    return new Simulator(this, plan, moments);
  }

  @Override
  public SamplePaths samplePaths(SampleDesign design, List<String> observables) {
    return new NetworkSamples(this, design, observables);
  }

  @Override
  public Economy economy() {
    return network.economy();
  }

  /** Follows the policy and shows the named entries of the observables and details. */
  public PathIntegrator integrator(Policy policy, List<String> series) {
    return new PathIntegrator(
        policy,
        economy().series().positions(series),
        economy().diffusion().isRandom()
            ? PathIntegrator.Residuals.AT_SOME_OBSERVED_ENDS
            : PathIntegrator.Residuals.AT_LEG_ENDS,
        solution.residualTolerance().forOnePath());
  }

  public static LoadedSolution firstOrder(Economy economy, double[] parameters, Engine engine) {
    SteadyStates plain = SteadyStates.atMeanState(economy);
    return load(FirstOrderMethod.at(plain, parameters, engine), plain, engine);
  }

  /** Whether the network was trained well enough at a point. */
  public boolean covers(SteadyState steady, int state, double[] distribution) {
    PointEvaluator.Result at = new PointEvaluator(network).at(steady, state, distribution);
    return at.inRegion() && solution.residualTolerance().allows(at.meanSquares());
  }
}
