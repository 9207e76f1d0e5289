package org.deepsam.simulation.experiment;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.experiment.Shocks.Spell;
import org.deepsam.solver.economy.Diffusion;
import org.deepsam.solver.paths.Leg;
import org.deepsam.solver.stepping.Spectrum;
import org.deepsam.solver.stepping.TimeStep;

/**
 * The legs that take a batch of paths through their own switches, their Brownian increments and the
 * reported dates. Each path keeps its own clock, so no switch is moved to a date, and a date only
 * cuts one step in two.
 */
final class Itinerary {
  static final int NO_DATE = -1;

  /**
   * A step is this share of the time since the last switch, or of the fastest mode's lifetime if
   * that is longer. The error is then about a thousandth of any mode's response to the switch.
   */
  private static final double STEP_SHARE = 0.1;

  /** Smaller, since the response to an impulse has no simulation error to hide this one. */
  private static final double BROWNIAN_STEP_SHARE = 0.05;

  private static final double LONGEST_IN_FASTEST_TIMES = 0.5;

  /** So that a step is at most a twentieth of the fastest Brownian shock's lifetime. */
  private static final double LONGEST_IN_INTERVALS = 0.2;

  private static final double LONGEST_YEARS = 0.1;
  private static final int MAX_LEGS = 500_000;
  private static final int MAX_STEPS = 2_000_000;

  /** What befalls one path. */
  record Course(List<Spell> spells, Increments increments) {}

  private final Horizon horizon;
  private final double[] noIncrement;
  private final double stepShare;
  private final double fastestTime;
  private final TimeStep longest;
  private final List<Leg> legs = new ArrayList<>();
  private final List<int[]> dates = new ArrayList<>();

  Itinerary(List<Course> paths, Diffusion diffusion, Horizon horizon, Spectrum spectrum) {
    noIncrement = new double[diffusion.motions()];
    stepShare = diffusion.motions() > 0 ? BROWNIAN_STEP_SHARE : STEP_SHARE;
    this.horizon = horizon;
    fastestTime = 1 / spectrum.radius();
    double years =
        Math.min(
            LONGEST_YEARS, LONGEST_IN_INTERVALS * diffusion.interval(Double.POSITIVE_INFINITY));
    longest =
        TimeStep.covering(Math.min(years, LONGEST_IN_FASTEST_TIMES * fastestTime), spectrum).get(0);
    List<Clock> clocks = paths.stream().map(Clock::new).toList();
    for (int steps = 0; addStep(clocks); steps++) {
      if (steps > MAX_STEPS || legs.size() > MAX_LEGS) {
        throw tooLong();
      }
    }
  }

  static UntrustedResultException tooLong() {
    return new UntrustedResultException(
        "a path would need too many time steps, because the distribution moves or the state"
            + " switches very fast for so long a horizon. Lower the experiment's years.");
  }

  List<Leg> legs() {
    return legs;
  }

  /** For each path, the date at which a leg begins, or {@link #NO_DATE}. */
  int[] datesAt(int leg) {
    return dates.get(leg);
  }

  /** The last date that a path has reached when a leg begins. */
  int lastDate(int path, int leg) {
    return dates.subList(0, leg + 1).stream().mapToInt(row -> row[path]).max().orElseThrow();
  }

  /** False once every path has reached the last date. */
  private boolean addStep(List<Clock> clocks) {
    int[] states = clocks.stream().mapToInt(Clock::state).toArray();
    int[] reached = clocks.stream().mapToInt(Clock::takeDate).toArray();
    List<double[]> increments = clocks.stream().map(Clock::takeIncrement).toList();
    boolean moves = increments.stream().anyMatch(increment -> Vectors.maxAbs(increment) > 0);
    double[] lengths = clocks.stream().mapToDouble(Clock::advance).toArray();
    double years = Vectors.maxAbs(lengths);
    double[] paces =
        Arrays.stream(lengths).allMatch(length -> length == years)
            ? new double[0]
            : Vectors.tabulate(lengths.length, path -> lengths[path] / years);
    if (moves
        || Arrays.stream(reached).anyMatch(date -> date != NO_DATE)
        || !Arrays.equals(states, lastLeg().states())
        || !Arrays.equals(paces, lastLeg().paces())) {
      legs.add(new Leg(states, false, new ArrayList<>(), paces, moves ? increments : List.of()));
      dates.add(reached);
    }
    if (years > 0) {
      lastLeg().steps().add(new TimeStep(years, longest.stages()));
    }
    return years > 0;
  }

  private Leg lastLeg() {
    return legs.get(legs.size() - 1);
  }

  /** Where one path is in time. */
  private final class Clock {
    private final List<Spell> spells;
    private final Increments increments;
    private int spell;
    private int nextDate;
    private double time;
    private double switched;

    Clock(Course course) {
      spells = course.spells();
      increments = course.increments();
    }

    int state() {
      return spells.get(spell).state();
    }

    int takeDate() {
      return nextDate <= horizon.steps() && hasCome(horizon.yearsAt(nextDate))
          ? nextDate++
          : NO_DATE;
    }

    double[] takeIncrement() {
      if (!hasCome(increments.nextTime())) {
        return noIncrement;
      }
      switched = increments.isSurpriseNext() ? time : switched;
      return increments.take();
    }

    /** Takes one step, which stops at the next date, switch or increment, and gives its length. */
    double advance() {
      if (nextDate > horizon.steps()) {
        return 0;
      }
      double left =
          Math.min(
                  Math.min(horizon.yearsAt(nextDate), spells.get(spell).end()),
                  increments.nextTime())
              - time;
      double length =
          Math.min(
              Math.min(left, longest.years()), stepShare * Math.max(fastestTime, time - switched));
      time += length;
      while (hasCome(spells.get(spell).end())) {
        spell++;
        switched = time;
      }
      return length;
    }

    private boolean hasCome(double years) {
      return years <= time + horizon.rounding();
    }
  }
}
