package org.deepsam.simulation.simulator;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.deepsam.common.Lazy;
import org.deepsam.common.Parallel;
import org.deepsam.common.Seeds;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.moments.Moment;
import org.deepsam.simulation.moments.Statistic;
import org.deepsam.simulation.moments.Statistic.Kind;
import org.deepsam.solver.steady.Outcome;
import org.deepsam.solver.steady.SteadyStateSolver;

/** Halves the time steps until halving them again changes little, anywhere in the bounds. */
public final class StepCheck {
  private static final int PROBES = 64;

  /** Shortcuts are tried on so many groups of the probes, each at its own stiffness. */
  private static final int GROUPS = 4;

  private static final int MAX_REFINEMENT = 64;
  private static final int CAUTIOUS_REFINEMENT = 4;
  private static final double MEAN_TOLERANCE = 1e-4;
  private static final double SD_TOLERANCE = 0.01;

  /**
   * The share of those allowed to rough steady states, whose error is not smooth in the parameters.
   */
  private static final double ROUGH_SHARE = 0.25;

  /** In roundings of a series' level: a smaller change is noise, and so is a smaller spread. */
  private static final double NOISE = 5;

  /** Of a spread that is more than noise. No more of a change is put down to rounding. */
  private static final double MOST_NOISE = 0.02;

  private StepCheck() {}

  /** A plan whose steps are short enough, and the shortcuts that keep it as accurate. */
  public record Choice(SimulationPlan plan, Shortcuts shortcuts) {}

  /** For a sweep over the bounds. A small one would not repay the trial of shortcuts. */
  public static Choice forSweep(LoadedSolution solved, SimulationPlan plan, int draws) {
    return choose(
        solved,
        plan,
        solved.economy().bounds().probes(PROBES, Seeds.stream(0, "steps")),
        draws >= solved.economy().methods().drawsForShortcuts());
  }

  public static SimulationPlan refine(LoadedSolution solved, SimulationPlan plan) {
    return forSweep(solved, plan, 0).plan;
  }

  /** For the given parameter points alone. */
  public static SimulationPlan refine(
      LoadedSolution solved, SimulationPlan plan, List<double[]> points) {
    return choose(solved, plan, points, false).plan;
  }

  private static Choice choose(
      LoadedSolution solved, SimulationPlan given, List<double[]> points, boolean withShortcuts) {
    List<Moment> moments =
        Moment.standard(solved.economy().observables(), given.sampling()).stream()
            .map(moment -> moment.parts().get(0))
            .filter(statistic -> statistic.kind() == Kind.MEAN)
            .flatMap(mean -> Stream.of(mean, Statistic.of(Kind.SD, mean.first())))
            .map(Moment::of)
            .toList();
    List<Outcome> probes = solved.steadyStates().solveMost(points, SteadyStateSolver.TOLERANCE);
    SimulationPlan plan = given.suitedTo(solved);
    Simulator simulator = new Simulator(solved, plan, moments);
    IntFunction<List<Simulated>> refined =
        parts -> simulator.under(plan.refined(parts)).simulateFrom(probes);
    List<List<Simulated>> first =
        Parallel.map(List.of(plan.refinement(), 2 * plan.refinement()), refined::apply);
    List<Simulated> coarse = first.get(0);
    double rounding = solved.precision().rounding();
    for (int parts = plan.refinement(); parts <= MAX_REFINEMENT; parts *= 2) {
      List<Simulated> fine = parts == plan.refinement() ? first.get(1) : refined.apply(2 * parts);
      List<Simulated> before = coarse;
      // Paths that mostly fail at both steps may be failing for the length of the step.
      boolean tooCoarse =
          parts < CAUTIOUS_REFINEMENT
              && 2 * fine.stream().filter(Simulated::succeeded).count()
                  < probes.stream().filter(Outcome::isFound).count();
      if (!tooCoarse && agree(before, fine, rounding, 1)) {
        SimulationPlan chosen = plan.refined(parts);
        if (!withShortcuts) {
          return new Choice(chosen, Shortcuts.NONE);
        }
        Simulator trial = simulator.under(chosen);
        Lazy<Shortcuts> steps = Lazy.of(() -> inSteps(trial, probes, fine, rounding));
        Lazy<Double> tolerance = Lazy.of(() -> steadyTolerance(solved, trial, points, before));
        Parallel.evaluate(steps, tolerance);
        return new Choice(chosen, steps.get().within(tolerance.get()));
      }
      coarse = fine;
    }
    throw new UntrustedResultException(
        "the simulated moments still change when the time step is halved, at 1/"
            + MAX_REFINEMENT
            + " of the usual step. Narrow the bounds under free, or raise solver.steps.");
  }

  /** The most that still agree with the plain method at half the step. */
  private static Shortcuts inSteps(
      Simulator simulator, List<Outcome> probes, List<Simulated> fine, double rounding) {
    double stiffest = simulator.stiffest(probes);
    return Stream.of(true, false)
        .map(extrapolating -> new Shortcuts(stiffest, extrapolating, SteadyStateSolver.TOLERANCE))
        .filter(
            shortcuts ->
                agree(
                    simulator.attempt(probes, shortcuts, PROBES / GROUPS).draws(),
                    fine,
                    rounding,
                    1))
        .findFirst()
        .orElse(Shortcuts.NONE);
  }

  /** The rough one, if its moments agree with those from exact steady states. */
  private static double steadyTolerance(
      LoadedSolution solved, Simulator simulator, List<double[]> points, List<Simulated> exact) {
    return solved.economy().methods().roughResiduals()
            && !solved.network().engine().isDouble()
            && agree(
                simulator.simulateFrom(
                    solved.steadyStates().solveMost(points, SteadyStateSolver.ROUGH)),
                exact,
                solved.precision().rounding(),
                ROUGH_SHARE)
        ? SteadyStateSolver.ROUGH
        : SteadyStateSolver.TOLERANCE;
  }

  private static boolean agree(
      List<Simulated> coarse, List<Simulated> fine, double rounding, double share) {
    return IntStream.range(0, fine.size())
        .allMatch(p -> agree(coarse.get(p), fine.get(p), rounding, share));
  }

  /**
   * The moments alternate between a mean and its series' standard deviation. What has no number at
   * either step is refused where it is used, but a number at only one is the step's doing.
   */
  static boolean agree(Simulated coarse, Simulated fine, double rounding, double share) {
    if (!fine.succeeded() || !coarse.succeeded()) {
      return fine.succeeded() == coarse.succeeded();
    }
    if (IntStream.range(0, fine.moments().length)
        .anyMatch(
            m -> Double.isFinite(fine.moments()[m]) != Double.isFinite(coarse.moments()[m]))) {
      return false;
    }
    double[] change = Vectors.minus(coarse.moments(), fine.moments());
    for (int m = 0; m < change.length; m += 2) {
      double level = Math.abs(fine.moments()[m]);
      double spread = Double.isFinite(fine.moments()[m + 1]) ? fine.moments()[m + 1] : 0;
      double wobble = share * SD_TOLERANCE * spread;
      double noise = NOISE * rounding * level;
      if (Math.abs(change[m]) > share * MEAN_TOLERANCE * level + wobble / 10
          || Math.abs(change[m + 1])
              > (spread > 2 * noise ? Math.min(noise, MOST_NOISE * spread) : noise) + wobble) {
        return false;
      }
    }
    return true;
  }
}
