package org.deepsam.solver;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.typesafe.config.ConfigFactory;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.deepsam.common.Vectors;
import org.deepsam.solver.certificate.Certificate;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.engine.reference.ReferenceEngine;
import org.deepsam.solver.engine.simd.SimdEngine;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.model.MarkovChain;
import org.deepsam.solver.network.LoadedNetwork;
import org.deepsam.solver.network.PointEvaluator;
import org.deepsam.solver.network.Solution;
import org.deepsam.solver.plan.SolverSettings;
import org.deepsam.solver.solve.SolveMonitor;
import org.deepsam.solver.solve.Solver;
import org.deepsam.solver.steady.SteadyStates;

/**
 * The shipped configurations and the network-free reference solutions, for the tests of every
 * module.
 */
public final class Fixtures {
  public static final File HOME = new File(System.getProperty("deepsam.home"));

  private static final Map<String, Trained> TRAINED = new HashMap<>();

  private Fixtures() {}

  /** A shipped configuration, or with the prefix {@code textbook/} one of a model without hints. */
  public static File file(String name) {
    return new File(
        HOME,
        (name.startsWith("textbook/") ? "solver/src/test/resources/" : "conf/") + name + ".conf");
  }

  public static ConfigSettings settings(String name, String... overrides) {
    return new ConfigSettings(
        ConfigFactory.parseString(String.join("\n", overrides))
            .withFallback(ConfigFactory.parseFile(file(name)))
            .resolve());
  }

  public static Economy economy(String name, String... overrides) {
    return Economy.read(settings(name, overrides));
  }

  /** The model that a file with this text would be. */
  public static Economy ofText(String model, String... keys) {
    return Economy.read(
        new ConfigSettings(
            ConfigFactory.parseMap(
                    Map.of(
                        "model",
                        "m.model",
                        "model-meaning.statements",
                        model,
                        "model-meaning.tables",
                        List.of()))
                .withFallback(ConfigFactory.parseString(String.join("\n", keys)))));
  }

  public static Engine simd() {
    return SimdEngine.load().orElseThrow();
  }

  public static JsonNode reference(String name) {
    try {
      return new ObjectMapper()
          .readTree(new File(HOME, "solver/src/test/resources/reference/" + name + ".json"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static double[] numbers(JsonNode node) {
    return node.isArray()
        ? Vectors.tabulate(node.size(), i -> node.get(i).doubleValue())
        : new double[] {node.doubleValue()};
  }

  public static double rms(double[] x, double[] y) {
    return Math.sqrt(Vectors.meanSquare(Vectors.minus(x, y)));
  }

  public static double observable(Economy economy, double[] observables, String name) {
    return observables[economy.observables().entries().indexOf(name)];
  }

  public static SteadyState steady(Economy economy, String state) {
    return SteadyStates.inState(economy, economy.stateNames().indexOf(state))
        .require(economy.configuredPoint());
  }

  /** A trained network and its certificate. */
  public record Trained(Economy economy, Solution solution, Certificate certificate) {
    public PointEvaluator.Result at(String state, double[] distribution) {
      return new PointEvaluator(
              new LoadedNetwork(economy, solution.requireNetwork(), new ReferenceEngine()))
          .at(
              solution
                  .network()
                  .steadyStates(SteadyStates.atMeanState(economy))
                  .require(economy.configuredPoint()),
              economy.stateNames().indexOf(state),
              distribution);
    }

    /** One of the model's details at a point. */
    public double[] detail(String name, String state, double[] distribution) {
      return (double[]) economy.details().split(at(state, distribution).details()).get(name);
    }

    /** The largest RMS distance from the reference's exact values, over its points. */
    public double distanceFrom(JsonNode risklessValues) {
      return IntStream.range(0, risklessValues.size())
          .mapToObj(risklessValues::get)
          .mapToDouble(
              point ->
                  rms(
                      at(point.get("state").asText(), numbers(point.get("distribution"))).values(),
                      numbers(point.get("values"))))
          .max()
          .orElseThrow();
    }
  }

  /** Tests in one JVM share each solution. */
  public static Trained train(String name, String... overrides) {
    return TRAINED.computeIfAbsent(
        name + List.of(overrides), key -> train(settings(name, overrides)));
  }

  public static Trained train(ConfigSettings settings) {
    Economy economy = Economy.read(settings);
    Solver.Result result =
        Solver.solve(
            SteadyStates.atMeanState(economy),
            SolverSettings.read(settings, economy),
            new Solver.Hardware(simd(), simd()),
            SolveMonitor.SILENT);
    return new Trained(economy, result.solution(), result.certificate());
  }

  /** The Rouwenhorst chain, whose level has the autocorrelation exp(−speed·lag). */
  public static MarkovChain meanReverting(int states, double speed) {
    return new MarkovChain(
        Axis.of("z", states).labels(),
        Vectors.tabulate(
            states * states,
            e -> {
              int from = e / states;
              int step = e % states - from;
              return speed / 2 * (step == 1 ? states - 1 - from : step == -1 ? from : 0);
            }));
  }
}
