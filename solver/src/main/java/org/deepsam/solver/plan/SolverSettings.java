package org.deepsam.solver.plan;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.model.Parameter;
import org.deepsam.solver.model.Range;
import org.deepsam.solver.network.Architecture;
import org.jspecify.annotations.Nullable;

/**
 * The keys under {@code solver} that change the trained weights, as the user wrote them. What is
 * null is left to the {@link Plan}.
 *
 * @param budget the most steps to take in all
 * @param warmUp the share of a round spent in pseudo-time, if it has any
 * @param tolerance the largest mean squared residual that the certificate accepts, in the model's
 *     units
 * @param homotopy is not used in training, and only names solutions that were stored with it
 * @param starts departures from the steady state that the training region must reach
 */
public record SolverSettings(
    int layers,
    @Nullable Integer width,
    String activation,
    @Nullable Integer steps,
    @Nullable Integer budget,
    @Nullable Integer batch,
    @Nullable Double rate,
    double warmUp,
    String optimiser,
    @Nullable Integer threads,
    @Nullable Double tolerance,
    long seed,
    List<Map<String, Double>> homotopy,
    List<double[]> starts) {
  private static final int MAX_STEPS = 100_000_000;

  public static SolverSettings read(ConfigSettings settings, Economy economy) {
    if (settings.has("solver.steps") && settings.has("solver.budget")) {
      throw settings.error(
          "solver.budget",
          "has no effect while solver.steps is set. Set solver.steps = null, or remove the budget");
    }
    return new SolverSettings(
        settings.integer("solver.layers", 1, 8, 3),
        ifSet(settings, "solver.width", 2, 1024),
        settings.choice("solver.activation", Architecture.ACTIVATIONS),
        ifSet(settings, "solver.steps", 1, MAX_STEPS),
        ifSet(settings, "solver.budget", 1, MAX_STEPS),
        ifSet(settings, "solver.batch", 8, 8192),
        settings.has("solver.rate") ? settings.number("solver.rate", Range.open(0, 1)) : null,
        settings.number("solver.warm-up", Range.closed(0, 0.9), 0.2),
        settings.choice("solver.optimiser", List.of("soap", "adam")),
        ifSet(settings, "solver.threads", 1, 256),
        settings.has("solver.tolerance")
            ? settings.number("solver.tolerance", Range.POSITIVE)
            : null,
        settings.integer("seed", 0, Integer.MAX_VALUE, 1),
        homotopy(settings, economy),
        List.of());
  }

  private static @Nullable Integer ifSet(ConfigSettings settings, String key, int least, int most) {
    return settings.has(key) ? settings.integer(key, least, most) : null;
  }

  private static List<Map<String, Double>> homotopy(ConfigSettings settings, Economy economy) {
    List<Map<String, Double>> stages = new ArrayList<>();
    for (Parameter parameter : economy.parameters()) {
      String key = "solver.homotopy." + parameter.name();
      double[] values =
          settings.has(key)
              ? settings.numbers(key, settings.count(key), parameter.allowed())
              : new double[0];
      for (int stage = 0; stage < values.length; stage++) {
        if (stages.size() == stage) {
          stages.add(new TreeMap<>());
        }
        stages.get(stage).put(parameter.name(), values[stage]);
      }
    }
    return stages;
  }

  /** What to change when more training would help. */
  public String advice() {
    return steps == null
        ? "Raise solver.budget"
        : "Raise solver.steps, or remove it so that training goes on as long as it must";
  }

  public SolverSettings reaching(double[] departure) {
    return new SolverSettings(
        layers,
        width,
        activation,
        steps,
        budget,
        batch,
        rate,
        warmUp,
        optimiser,
        threads,
        tolerance,
        seed,
        homotopy,
        Stream.concat(starts.stream(), Stream.of(departure)).toList());
  }
}
