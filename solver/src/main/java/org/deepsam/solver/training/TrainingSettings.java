package org.deepsam.solver.training;

import com.fasterxml.jackson.annotation.JsonIgnore;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.model.Range;
import org.deepsam.solver.solution.Architecture;
import org.deepsam.solver.solution.Tolerance;
import org.jspecify.annotations.Nullable;

/**
 * Everything under {@code solver} that changes the trained weights. What is null, the user has left
 * to the solver.
 *
 * @param budget the most steps to take in all
 * @param batchIsGiven false if {@code batch} is only the usual default. It does not name a stage.
 * @param warmUp the share of the first round spent in pseudo-time
 * @param tolerance the largest mean squared residual that the certificate accepts, in the model's
 *     units
 * @param homotopy the parameters of easier problems to solve first
 * @param starts departures from the steady state that the training region must reach
 */
public record TrainingSettings(
    int layers,
    @Nullable Integer width,
    String activation,
    @Nullable Integer steps,
    @Nullable Integer budget,
    int batch,
    @JsonIgnore boolean batchIsGiven,
    @Nullable Double rate,
    double warmUp,
    String optimiser,
    @Nullable Integer threads,
    @Nullable Double tolerance,
    long seed,
    List<Map<String, Double>> homotopy,
    List<double[]> starts) {
  private static final int MAX_STEPS = 100_000_000;
  private static final int WIDTH = 64;

  /** From this many samples times cells, a second thread repays compiling its program. */
  private static final long LONG_TRAINING = 30_000_000;

  private static final double HAND_TUNED_RATE = 0.015;
  private static final double AUTOMATIC_RATE = 0.004;

  /** From this round on, a network whose width was not given is twice as wide. */
  private static final int FIRST_WIDE_ROUND = 3;

  /** The settings as they name a solve stage that has no record of its accuracy. */
  public record FormatOne(
      Architecture architecture,
      int steps,
      int batch,
      double rate,
      double warmUp,
      String optimiser,
      int threads,
      double tolerance,
      long seed,
      List<Map<String, Double>> homotopy) {}

  public static TrainingSettings read(ConfigSettings settings, Economy economy) {
    if (settings.has("solver.steps") && settings.has("solver.budget")) {
      throw settings.error(
          "solver.budget",
          "has no effect while solver.steps is set. Set solver.steps = null, or remove the budget");
    }
    int batch = settings.integer("solver.batch", 8, 8192, 128);
    return new TrainingSettings(
        settings.integer("solver.layers", 1, 8, 3),
        settings.has("solver.width") ? settings.integer("solver.width", 2, 1024) : null,
        settings.choice("solver.activation", Architecture.ACTIVATIONS),
        settings.has("solver.steps") ? settings.integer("solver.steps", 1, MAX_STEPS) : null,
        settings.has("solver.budget") ? settings.integer("solver.budget", 1, MAX_STEPS) : null,
        batch,
        settings.has("solver.batch"),
        settings.has("solver.rate") ? settings.number("solver.rate", Range.open(0, 1)) : null,
        settings.number("solver.warm-up", Range.closed(0, 0.9), 0.2),
        settings.choice("solver.optimiser", List.of("soap", "adam")),
        settings.has("solver.threads")
            ? Math.min(batch, settings.integer("solver.threads", 1, 256))
            : null,
        settings.has("solver.tolerance")
            ? settings.number("solver.tolerance", Range.POSITIVE)
            : null,
        settings.integer("seed", 0, Integer.MAX_VALUE, 1),
        Homotopy.read(settings, economy),
        List.of());
  }

  public TrainingSettings reaching(double[] departure) {
    return new TrainingSettings(
        layers,
        width,
        activation,
        steps,
        budget,
        batch,
        batchIsGiven,
        rate,
        warmUp,
        optimiser,
        threads,
        tolerance,
        seed,
        homotopy,
        Stream.concat(starts.stream(), Stream.of(departure)).toList());
  }

  public Tolerance residualTolerance() {
    return tolerance == null ? Tolerance.WITHOUT_UNITS : new Tolerance(tolerance, false);
  }

  /**
   * Across the bounds, a hand-tuned model's training is limited by the noise in its gradients, so
   * fewer steps on larger batches reach the same residual sooner.
   */
  private boolean takesLargeBatches(Economy economy) {
    return economy.isHandTuned() && economy.bounds().size() > 0 && steps == null && !batchIsGiven;
  }

  int batch(Economy economy) {
    return takesLargeBatches(economy) ? 2 * batch : batch;
  }

  /** How many parts each batch has. It sets the digits, so it must not depend on the machine. */
  int shards(Economy economy, Engine engine) {
    long samples = (long) rounds(economy).get(0).steps() * batch(economy);
    boolean isLong = samples * economy.cellCount() >= LONG_TRAINING;
    return Objects.requireNonNullElse(threads, isLong && engine.name().equals("simd") ? 2 : 1);
  }

  /** What to change when more training would help. */
  public String advice() {
    return steps == null
        ? "Raise solver.budget"
        : "Raise solver.steps, or remove it so that training goes on as long as it must";
  }

  /**
   * Every round that may be needed. Each is twice as long as the last, until the budget is spent.
   */
  public List<Round> rounds(Economy economy) {
    boolean handTuned = economy.isHandTuned();
    double firstRate =
        Objects.requireNonNullElse(rate, handTuned ? HAND_TUNED_RATE : AUTOMATIC_RATE);
    if (steps != null) {
      int exploring = handTuned || steps < 100 ? 0 : steps / 4;
      Round last =
          new Round(
              architecture(0),
              steps - exploring,
              firstRate,
              exploring == 0 ? warmUp : 0,
              Round.Purpose.IMPROVE);
      return exploring == 0
          ? List.of(last)
          : List.of(
              new Round(architecture(0), exploring, firstRate, warmUp, Round.Purpose.EXPLORE),
              last);
    }
    boolean free = economy.bounds().size() > 0;
    boolean large = takesLargeBatches(economy);
    int length = !free ? 1000 : !handTuned ? 2000 : large ? 2500 : 8000;
    int usualLimit = !free ? 15_000 : !handTuned ? 30_000 : large ? 17_500 : 24_000;
    int limit = Objects.requireNonNullElse(budget, usualLimit);
    List<Round> rounds = new ArrayList<>();
    for (int spent = 0;
        spent < limit;
        spent += rounds.get(rounds.size() - 1).steps(), length *= 2) {
      int number = rounds.size();
      // A remainder too short to improve on this round is added to it.
      int left = limit - spent;
      rounds.add(
          new Round(
              architecture(number),
              left < 2 * length ? left : length,
              handTuned && number > 0 && rate == null ? firstRate / 2 : firstRate,
              number == 0 ? warmUp : 0,
              budget == null && number >= FIRST_WIDE_ROUND
                  ? Round.Purpose.RESCUE
                  : Round.Purpose.IMPROVE));
    }
    return rounds;
  }

  private Architecture architecture(int round) {
    return new Architecture(
        Collections.nCopies(
            layers,
            Objects.requireNonNullElse(width, round < FIRST_WIDE_ROUND ? WIDTH : 2 * WIDTH)),
        activation);
  }

  public FormatOne asFormatOne(Economy economy) {
    return new FormatOne(
        architecture(0),
        Objects.requireNonNullElse(steps, economy.bounds().size() == 0 ? 1000 : 8000),
        batch,
        Objects.requireNonNullElse(rate, 0.015),
        warmUp,
        optimiser,
        Objects.requireNonNullElse(threads, 1),
        Objects.requireNonNullElse(tolerance, 1e-6),
        seed,
        homotopy);
  }
}
