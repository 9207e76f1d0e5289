package org.deepsam.simulation.simulator;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.deepsam.common.Pool;
import org.deepsam.common.Seeds;
import org.deepsam.simulation.moments.SampleDesign;
import org.deepsam.solver.economy.Diffusion;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.paths.Batch;
import org.deepsam.solver.paths.ChainDraws;
import org.deepsam.solver.paths.Leg;
import org.deepsam.solver.paths.PathIntegrator;
import org.deepsam.solver.paths.PathOutcome;
import org.deepsam.solver.paths.Policy;
import org.deepsam.solver.paths.RandomLegs;
import org.deepsam.solver.paths.Start;
import org.deepsam.solver.stepping.Spectrum;
import org.deepsam.solver.stepping.TimeStep;

/** Samples of a network solution, on time steps that suit its spectrum. */
final class NetworkSamples implements SamplePaths {
  private static final double MONTH = 1.0 / 12;

  /** Each leg of the burn-in is this much longer than the one after it. */
  private static final double BURN_IN_GROWTH = 1.08;

  /** A year. One step of half a month would not follow a mode that decays faster. */
  private static final double FAST_RATE = 30;

  private static final double LONGEST_INTERVAL = 0.25;

  /** A snapshot needs closer increments than a time average does. */
  private static final double INTERVAL_SHARE = 0.7;

  private final LoadedSolution solved;
  private final SampleDesign design;

  private final List<String> observables;
  private final int burnInLegs;

  /** Odd, so that the middle of a month is half way between two Brownian increments. */
  private final int legsAMonth;

  private final int stepsToMidMonth;
  private final List<List<TimeStep>> steps = new ArrayList<>();
  private final double[] midpoints;
  private final Pool<PathIntegrator> integrators = new Pool<>(this::integrator);

  /**
   * The state is held for a month at a time, and observed in the middle of it. A switch is then
   * half a month old on average when it is first seen, as it is in continuous time.
   */
  NetworkSamples(LoadedSolution solved, SampleDesign design, List<String> observables) {
    this.solved = solved;
    this.design = design;
    this.observables = observables;
    Spectrum spectrum = solved.solution().spectrum();
    Diffusion diffusion = solved.economy().diffusion();
    double longest =
        diffusion.isRandom() ? diffusion.interval(LONGEST_INTERVAL) : Double.POSITIVE_INFINITY;
    // The Brownian shocks start from their stationary law, so there is less to forget.
    double burnIn = solved.solution().burnInYears() / (diffusion.isRandom() ? 2 : 1);
    double covered = 0;
    for (double years = Math.min(MONTH, longest);
        covered < burnIn;
        years = Math.min(longest, years * BURN_IN_GROWTH)) {
      steps.add(0, TimeStep.graded(years, spectrum, 1));
      covered += years;
    }
    burnInLegs = steps.size();
    legsAMonth =
        1
            + 2
                * (int)
                    Math.ceil(
                        (MONTH / (INTERVAL_SHARE * diffusion.interval(Double.POSITIVE_INFINITY))
                                - 1)
                            / 2);
    double half = MONTH / legsAMonth / 2;
    List<TimeStep> month =
        new ArrayList<>(TimeStep.graded(half, spectrum, spectrum.radius() > FAST_RATE ? 2 : 1));
    stepsToMidMonth = month.size();
    month.addAll(TimeStep.covering(half, spectrum));
    steps.addAll(Collections.nCopies(design.months() * legsAMonth, month));
    midpoints = new double[steps.size()];
    double now = 0;
    for (int leg = 0; leg < midpoints.length; leg++) {
      double years = steps.get(leg).stream().mapToDouble(TimeStep::years).sum();
      midpoints[leg] = now + years / 2;
      now += years;
    }
  }

  @Override
  public List<Optional<Map<String, double[]>>> batch(SteadyState steady, int batch, long seed) {
    ChainDraws draws = new ChainDraws(solved.economy(), steady.parameters());
    List<List<int[]>> visits =
        IntStream.range(0, Batch.LANES)
            .mapToObj(
                lane -> {
                  SplittableRandom random =
                      Seeds.stream(seed, "sample " + (batch * Batch.LANES + lane));
                  return draws.visits(
                      draws.stateAt((lane + random.nextDouble()) / Batch.LANES), midpoints, random);
                })
            .toList();
    Economy economy = solved.economy();
    List<SplittableRandom> noises =
        IntStream.range(0, Batch.LANES)
            .mapToObj(
                lane ->
                    Seeds.stream(Seeds.mix(seed, (long) batch * Batch.LANES + lane), "increments"))
            .toList();
    List<Start> starts =
        noises.stream()
            .map(random -> RandomLegs.withDrawnShocks(economy, Start.at(steady), 1, random))
            .toList();
    List<Leg> legs = new ArrayList<>();
    Map<Integer, Integer> monthOfLeg = new HashMap<>();
    for (int date = 0; date < steps.size(); date++) {
      int now = date;
      legs.addAll(
          Leg.through(
              visits.stream().map(lane -> lane.get(now)).toList(),
              solved.economy().jumpsAtSwitches(),
              steps.get(date)));
      if (economy.diffusion().isRandom()) {
        Leg last = legs.remove(legs.size() - 1);
        double years = last.years();
        legs.add(
            last.after(
                noises.stream()
                    .map(random -> RandomLegs.increment(economy.diffusion(), years, random))
                    .toList()));
      }
      if (date >= burnInLegs && (date - burnInLegs) % legsAMonth == legsAMonth / 2) {
        monthOfLeg.put(legs.size() - 1, (date - burnInLegs) / legsAMonth);
      }
    }
    // By month, then observable and lane.
    double[][] seen = new double[design.months()][];
    List<PathOutcome> outcomes =
        integrators.use(
            integrator ->
                integrator.integrate(
                    starts,
                    legs,
                    (leg, step, series, departures) -> {
                      if (step == stepsToMidMonth && monthOfLeg.containsKey(leg)) {
                        seen[monthOfLeg.get(leg)] = series.toArray();
                      }
                    }));
    return IntStream.range(0, Batch.LANES)
        .mapToObj(
            lane ->
                outcomes.get(lane).fault() == null
                    ? Optional.of(observe(seen, lane))
                    : Optional.<Map<String, double[]>>empty())
        .toList();
  }

  private Map<String, double[]> observe(double[][] seen, int lane) {
    Map<String, double[]> sample = new LinkedHashMap<>();
    for (String name : observables) {
      int entry = sample.size() * Batch.LANES + lane;
      sample.put(name, design.observe(name, month -> seen[month][entry]));
    }
    return sample;
  }

  private PathIntegrator integrator() {
    return new PathIntegrator(
        new Policy(solved.network()),
        solved.economy().series().positions(observables),
        PathIntegrator.Residuals.AT_SOME_LEG_ENDS,
        solved.solution().residualTolerance().forOnePath());
  }
}
