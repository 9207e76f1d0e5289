package org.deepsam.language;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Text;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.common.Vectors;
import org.deepsam.language.Statement.Kind;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.ParameterBounds;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.model.Parameter;
import org.deepsam.solver.steady.SteadyStates;

/** Finds the calibrated parameters at given free ones, by Broyden's method over steady states. */
final class CalibrationSearch {
  private static final double STEADY = 1e-10;
  private static final double TOLERANCE = 1e-7;
  private static final double NUDGE = 1e-4;
  private static final int MAX_STEPS = 60;

  /**
   * As shares of the parameters. After a step longer than the second, the slopes are measured
   * afresh.
   */
  private static final double LONGEST_STEP = 0.5;

  private static final double SHORT_STEP = 0.1;

  /** A search for a steady state that is not there is slow. */
  private static final int MAX_SETBACKS = 12;

  /** The calibrated values, and the conditions' slopes in them. */
  record Root(double[] draw, double[] values, Dense slopes, SteadyState steady) {
    Root expecting(double[] others) {
      return new Root(draw, others, slopes, steady);
    }
  }

  /** One draw's search, in which each steady state starts from the last. */
  private static final class Trail {
    final double[] draw;
    SteadyState last;

    Trail(double[] draw, SteadyState last) {
      this.draw = draw;
      this.last = last;
    }
  }

  private final ModelText text;
  private final List<Statement> lines;
  private final List<Parameter> parameters;
  private final ParameterBounds free;
  private final SteadyStates steadyStates;
  private final Economy economy;

  /** In the economy, the calibrated parameters are free too. */
  CalibrationSearch(
      ModelText text, Economy economy, List<Parameter> parameters, ParameterBounds free) {
    this.text = text;
    this.economy = economy;
    this.parameters = parameters;
    this.free = free;
    lines = text.all(Kind.CALIBRATE);
    steadyStates = SteadyStates.atMeanState(economy);
  }

  /** The name of the detail that holds one side of a condition. */
  static String side(int line, int side) {
    return "calibration__" + line + "_" + side;
  }

  static double scale(double value) {
    return Math.max(Math.abs(value), 1e-2);
  }

  /** From the values in the file. */
  Root first(double[] draw) {
    double[] start = parameters.stream().mapToDouble(Parameter::value).toArray();
    SteadyState steady = steadyStates.require(economy.bounds().centre());
    return from(new Root(draw, start, slopes(new Trail(draw, steady), start), steady), draw);
  }

  Root from(Root near, double[] draw) {
    Trail trail = new Trail(draw, near.steady);
    double[] x = near.values;
    Dense slopes = near.slopes;
    List<Dense> reached = new ArrayList<>(List.of(sides(trail, x)));
    double[] gaps = gaps(reached.get(0));
    double damping = 1;
    for (int step = 0, setbacks = 0; step < MAX_STEPS && setbacks < MAX_SETBACKS; step++) {
      Dense inverse = slopes.inverse();
      double[] back = inverse.times(gaps);
      double size = length(back, x);
      if (size < TOLERANCE) {
        return new Root(draw, Vectors.minus(x, back), slopes, trail.last);
      }
      if (!Double.isFinite(size)) {
        break;
      }
      double[] move = new double[x.length];
      Vectors.addScaled(move, -damping * Math.min(1, LONGEST_STEP / size), back);
      Dense there = sides(trail, Vectors.plus(x, move));
      reached.add(there);
      if (length(inverse.times(gaps(there)), x) < size) {
        double[] surprise = Vectors.minus(Vectors.minus(gaps(there), gaps), slopes.times(move));
        slopes =
            size > SHORT_STEP
                ? differences(trail, Vectors.plus(x, move), gaps(there))
                : slopes.plus(
                    1 / Vectors.dot(move, move),
                    Dense.column(surprise).times(Dense.column(move).transpose()));
        x = Vectors.plus(x, move);
        gaps = gaps(there);
        damping = Math.min(1, 2 * damping);
      } else {
        slopes = damping == 1 ? differences(trail, x, gaps) : slopes;
        damping /= 3;
        setbacks++;
      }
    }
    throw unmet(draw, x, reached);
  }

  /** Whether the conditions differ between two draws, with the same calibrated values. */
  boolean moves(double[] draw, double[] other, Root root) {
    return !(length(
            root.slopes
                .inverse()
                .times(
                    Vectors.minus(
                        gaps(sides(new Trail(other, root.steady), root.values)),
                        gaps(sides(new Trail(draw, root.steady), root.values)))),
            root.values)
        < TOLERANCE);
  }

  private static double length(double[] move, double[] at) {
    return Arrays.stream(Vectors.tabulate(at.length, k -> Math.abs(move[k]) / scale(at[k])))
        .max()
        .orElse(0);
  }

  private static double[] gaps(Dense sides) {
    return sides.times(new double[] {1, -1});
  }

  private Dense differences(Trail trail, double[] x, double[] gaps) {
    return Dense.ofRows(
            IntStream.range(0, x.length)
                .mapToObj(
                    k -> {
                      double nudge =
                          NUDGE
                              * scale(x[k])
                              * (parameters.get(k).allowed().contains(x[k] + NUDGE * scale(x[k]))
                                  ? 1
                                  : -1);
                      double[] moved = x.clone();
                      moved[k] += nudge;
                      double[] there = gaps(sides(trail, moved));
                      return Vectors.tabulate(x.length, line -> (there[line] - gaps[line]) / nudge);
                    })
                .toList())
        .transpose();
  }

  /** Refuses a parameter that moves no condition, and a condition that no parameter moves. */
  private Dense slopes(Trail trail, double[] x) {
    Dense sides = sides(trail, x);
    Dense slopes = differences(trail, x, gaps(sides));
    Dense felt =
        Dense.tabulate(
            x.length,
            x.length,
            (line, k) ->
                Math.abs(slopes.get(line, k)) * scale(x[k])
                        <= 1e-5 * Vectors.maxAbs(sides.row(line)) + 1e-10
                    ? 0
                    : 1);
    for (int k = 0; k < x.length; k++) {
      if (Vectors.maxAbs(felt.row(k)) == 0 || Vectors.maxAbs(felt.transpose().row(k)) == 0) {
        throw text.source.error(
            lines.get(k).name(),
            "In the steady state, this condition does not depend on "
                + lines.get(k).text()
                + " near "
                + Text.rounded(x[k], 4)
                + ". Choose another parameter, or another condition.");
      }
    }
    return slopes;
  }

  /** By condition, its left and its right side. NaN if there is no steady state. */
  private Dense sides(Trail trail, double[] x) {
    double[] draw = trail.draw;
    List<String> names = economy.bounds().names();
    List<String> calibrated = parameters.stream().map(Parameter::name).toList();
    double[] point =
        names.stream()
            .mapToDouble(
                name ->
                    free.names().contains(name)
                        ? draw[free.names().indexOf(name)]
                        : x[calibrated.indexOf(name)])
            .toArray();
    Dense none = Dense.tabulate(x.length, 2, (line, side) -> Double.NaN);
    if (!IntStream.range(0, x.length).allMatch(k -> parameters.get(k).allowed().contains(x[k]))) {
      return none;
    }
    try {
      trail.last =
          economy.methods().sparse()
              ? steadyStates.require(point, trail.last)
              : steadyStates
                  .solve(Collections.singletonList(point), STEADY)
                  .get(0)
                  .orThrow(() -> "");
    } catch (UntrustedResultException e) {
      return none;
    }
    double[] details = economy.detailsAt(trail.last, economy.stationary().shares());
    Map<String, Object> named = economy.details().split(details);
    return Dense.tabulate(
        x.length, 2, (line, side) -> (Double) Objects.requireNonNull(named.get(side(line, side))));
  }

  private BadInputException unmet(double[] draw, double[] x, List<Dense> reached) {
    List<Dense> found = reached.stream().filter(Dense::isFinite).toList();

    String advice =
        draw.length == 0
            ? ""
            : " That is" + free.locate(draw) + ", so narrower bounds under free may help.";
    if (found.isEmpty()) {
      return text.source.error(
          lines.get(0).name(), "There is no steady state to calibrate from." + advice);
    }
    // The condition that never came near.
    int line =
        IntStream.range(0, x.length)
            .boxed()
            .max(
                Comparator.comparingDouble(
                    k ->
                        found.stream()
                            .mapToDouble(
                                sides ->
                                    Math.abs(gaps(sides)[k])
                                        / (Math.abs(sides.get(k, 0))
                                            + Math.abs(sides.get(k, 1))
                                            + 1e-9))
                            .min()
                            .orElse(0)))
            .orElseThrow();
    DoubleSummaryStatistics left =
        found.stream().mapToDouble(sides -> sides.get(line, 0)).summaryStatistics();
    return text.source.error(
        lines.get(line).name(),
        "This condition cannot be met. Its left side reached from "
            + Text.rounded(left.getMin(), 4)
            + " to "
            + Text.rounded(left.getMax(), 4)
            + ", and needs to be "
            + Text.rounded(found.get(found.size() - 1).get(line, 1), 4)
            + ". The search ended at "
            + lines.get(line).text()
            + " = "
            + Text.rounded(x[line], 4)
            + "; give that parameter another starting value, or change the condition."
            + advice);
  }
}
