package org.deepsam.solver.plan;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.deepsam.solver.certificate.Accuracy;
import org.deepsam.solver.certificate.Certificate;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.Hints;
import org.deepsam.solver.economy.Methods;
import org.deepsam.solver.firstorder.FirstOrderSolution;
import org.deepsam.solver.network.Architecture;
import org.deepsam.solver.network.MeanSquares;
import org.deepsam.solver.network.Tolerance;

/**
 * Every choice that a solve makes in advance. Two solves of one economy with equal plans give the
 * same weights, so a plan's hash can name the solution.
 *
 * @param rounds all that may be needed
 * @param spendsBudget whether rounds go on even when they gain little
 * @param shards how many parts a batch has. It sets the digits, so it must not depend on the
 *     machine.
 * @param starts departures from the steady state that the training region must reach
 * @param engine the name of the one that trains
 */
public record Plan(
    List<Round> rounds,
    boolean spendsBudget,
    boolean stepsAreGiven,
    int batch,
    int shards,
    String optimiser,
    Tolerance tolerance,
    long seed,
    List<double[]> starts,
    Hints hints,
    Methods methods,
    String engine) {
  private static final int WIDTH = 64;
  private static final int BATCH = 128;

  /** Fewer would leave some of a vector program's lanes empty. */
  private static final int SAMPLES_A_SHARD = 64;

  private static final int MOST_SHARDS = 8;

  /**
   * With so many free parameters, noise in the gradient limits training, and the batch is doubled.
   */
  private static final int MANY_FREE = 4;

  /** For outputs in the derived basis, each of which moves many values. */
  private static final double RATE = 0.004;

  /** For outputs in units of the model's own valueScale. */
  private static final double RATE_AT_OWN_SCALE = 0.015;

  /**
   * A large model's certificate costs more than a short round, so its rounds are this many times as
   * long.
   */
  private static final int LONGER_IF_LARGE = 2;

  /** From this round on, a network whose width was not given is twice as wide. */
  private static final int FIRST_WIDE_ROUND = 3;

  public static Plan of(SolverSettings settings, Economy economy, String engine) {
    boolean free = economy.bounds().size() > 0;
    Integer steps = settings.steps();
    double rate =
        Objects.requireNonNullElse(
            settings.rate(), economy.hints().valueScale() ? RATE_AT_OWN_SCALE : RATE);
    List<Round> rounds =
        steps == null
            ? doubling(
                settings,
                rate,
                economy,
                (free ? 2000 : 1000)
                    * (FirstOrderSolution.isSummarised(economy) ? LONGER_IF_LARGE : 1))
            : exactly(settings, rate, steps);
    int batch =
        Objects.requireNonNullElse(
            settings.batch(),
            steps == null && economy.bounds().size() >= MANY_FREE ? 2 * BATCH : BATCH);
    // With a larger batch, threads wait for each other less often.
    boolean isLong =
        (long) rounds.get(0).steps() * batch * Math.max(1, batch / BATCH)
            >= economy.methods().samplesForTwoThreads();
    Double tolerance = settings.tolerance();
    return new Plan(
        rounds,
        settings.budget() != null,
        steps != null,
        batch,
        Math.min(
            batch,
            Objects.requireNonNullElse(
                settings.threads(),
                isLong && engine.equals("simd")
                    ? Math.max(2, Math.min(MOST_SHARDS, batch / SAMPLES_A_SHARD))
                    : 1)),
        settings.optimiser(),
        tolerance == null ? Tolerance.WITHOUT_UNITS : new Tolerance(tolerance, false),
        settings.seed(),
        settings.starts(),
        economy.hints(),
        economy.methods(),
        engine);
  }

  /**
   * Whether an untrained network will do. It must be well within the aim, since its error is
   * systematic, and steps that were asked for are taken.
   */
  public boolean isContentWith(Certificate untrained) {
    return !stepsAreGiven && untrained.error() <= Accuracy.AIM / 2;
  }

  /**
   * Whether an untrained network is worth certifying at once. Its error is seldom less than its
   * residual.
   */
  public static boolean isPromising(MeanSquares untrained) {
    return Math.sqrt(untrained.scaled()) <= Accuracy.AIM;
  }

  /** Two short rounds first find where the network's own paths go. */
  private static List<Round> exactly(SolverSettings settings, double rate, int steps) {
    return steps < 100
        ? List.of(round(settings, rate, 0, WIDTH, steps, Round.Purpose.IMPROVE))
        : List.of(
            round(settings, rate, 0, WIDTH, steps / 16, Round.Purpose.EXPLORE),
            round(settings, rate, 1, WIDTH, steps / 8, Round.Purpose.EXPLORE),
            round(settings, rate, 2, WIDTH, steps - steps / 16 - steps / 8, Round.Purpose.IMPROVE),
            round(settings, rate, 2, WIDTH, steps - steps / 16 - steps / 8, Round.Purpose.RETAKE));
  }

  /** Each round is twice as long as the last, until the budget is spent. */
  private static List<Round> doubling(
      SolverSettings settings, double rate, Economy economy, int first) {
    int budget = Objects.requireNonNullElse(settings.budget(), 15 * first);
    // Near a bound, a summarised first-order solution's paths lead where the true ones never go.
    List<Round> rounds =
        new ArrayList<>(
            FirstOrderSolution.isSummarised(economy)
                    && economy.diffusion().motions() > 0
                    && budget >= first
                ? exactly(settings, rate, first).subList(0, 2)
                : List.of());
    int exploring = rounds.size();
    for (int left = budget - rounds.stream().mapToInt(Round::steps).sum(), length = first;
        left > 0;
        length *= 2) {
      // A remainder too short to improve on this round is added to it.
      int steps = left < 2 * length ? left : length;
      boolean late = rounds.size() - exploring >= FIRST_WIDE_ROUND;
      rounds.add(
          round(
              settings,
              rate,
              rounds.size(),
              rounds.isEmpty() ? economy.methods().firstWidth() : late ? 2 * WIDTH : WIDTH,
              steps,
              late && settings.budget() == null ? Round.Purpose.RESCUE : Round.Purpose.IMPROVE));
      left -= steps;
    }
    return List.copyOf(rounds);
  }

  private static Round round(
      SolverSettings settings,
      double rate,
      int number,
      int usualWidth,
      int steps,
      Round.Purpose purpose) {
    int width = Objects.requireNonNullElse(settings.width(), usualWidth);
    return new Round(
        new Architecture(Collections.nCopies(settings.layers(), width), settings.activation()),
        steps,
        rate,
        number == 0 ? settings.warmUp() : 0,
        purpose);
  }
}
