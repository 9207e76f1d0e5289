package org.deepsam.solver.certificate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.typesafe.config.ConfigFactory;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.DoubleStream;
import org.deepsam.common.Progress;
import org.deepsam.common.Vectors;
import org.deepsam.solver.Fixtures;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.engine.reference.ReferenceEngine;
import org.deepsam.solver.firstorder.FirstOrderSolution;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.model.Anchor;
import org.deepsam.solver.model.Equations;
import org.deepsam.solver.model.MarkovChain;
import org.deepsam.solver.model.Model;
import org.deepsam.solver.model.ModelProvider;
import org.deepsam.solver.model.Point;
import org.deepsam.solver.model.Settings;
import org.deepsam.solver.network.Architecture;
import org.deepsam.solver.network.LoadedNetwork;
import org.deepsam.solver.network.MeanSquares;
import org.deepsam.solver.network.Network;
import org.deepsam.solver.network.NetworkSetup;
import org.deepsam.solver.network.PointEvaluator;
import org.deepsam.solver.network.Tolerance;
import org.deepsam.solver.network.TrainingRegion;
import org.deepsam.solver.paths.Start;
import org.deepsam.solver.steady.SteadyStateSolver;
import org.deepsam.solver.steady.SteadyStates;
import org.junit.jupiter.api.Test;

class CertifierTest {
  /**
   * flow = (g − 1) − 1.5 v and drift = v − (g − 1). Then v = p·(g − 1) is an exact solution if p² −
   * 2.5 p + 1 = 0. The root p = ½ is stable, and p = 2 explodes.
   */
  public static final class TwoRoots implements ModelProvider, Model {
    @Override
    public String name() {
      return "two-roots";
    }

    @Override
    public Model create(Settings settings) {
      return this;
    }

    @Override
    public MarkovChain states() {
      return new MarkovChain(List.of("only"), new double[1]);
    }

    @Override
    public Tensor guessValues() {
      return Tensor.of(0);
    }

    @Override
    public Tensor guessDistribution() {
      return Tensor.of(1);
    }

    @Override
    public Equations equations(Point at) {
      Tensor gap = at.distribution().minus(1);
      return new Equations(gap.minus(at.values().times(1.5)), at.values().minus(gap))
          .observe("g", at.distribution());
    }

    @Override
    public List<Tensor> features(Tensor departure, Anchor steady) {
      return List.of(departure);
    }

    @Override
    public Tensor valueScale(Anchor steady) {
      return Tensor.of(1);
    }
  }

  private static Certificate certify(double slope) {
    Economy economy = Economy.parse("model = two-roots");
    // gelu(x) − gelu(−x) = x, so this network is exactly linear.
    Network network =
        new Network(
            new Architecture(List.of(2), "gelu"),
            List.of(new double[] {1, -1, 0, 0}, new double[] {slope, -slope, 0}),
            new TrainingRegion(new double[] {0}, new double[] {0.5}, 1),
            null);
    LoadedNetwork loaded = new LoadedNetwork(economy, network, new ReferenceEngine());
    SteadyStateSolver steadyStates = network.steadyStates(SteadyStates.atMeanState(economy));
    double sampleMse =
        DoubleStream.of(0.7, 0.9, 1.2)
            .map(
                g ->
                    Vectors.meanSquare(
                        new PointEvaluator(loaded)
                            .at(steadyStates.require(new double[0]), 0, new double[] {g})
                            .residual()))
            .average()
            .orElseThrow();
    assertThat(sampleMse).isLessThan(1e-20);
    FirstOrderSolution firstOrder =
        FirstOrderSolution.at(economy, steadyStates.require(new double[0]));
    return new Certifier(
            economy, steadyStates, firstOrder, Tolerance.WITHOUT_UNITS, 1, "Train more")
        .certify(
            loaded,
            new MeanSquares(sampleMse, sampleMse),
            () -> List.of(Start.at(firstOrder.steady(), new double[] {1.1})),
            Progress.SILENT);
  }

  @Test
  void anExplosiveSolutionWithNoResidualIsRejected() {
    assertThat(certify(0.5).failures()).isEmpty();
    assertThat(certify(2).failures()).anyMatch(failure -> failure.contains("explosive"));
  }

  /** The error estimate cannot see this: both slopes leave no residual. */
  @Test
  void aFirstOrderTermOnTheWrongBranchIsRejected() {
    Economy economy = Economy.parse("model = two-roots, solver.hints = false");
    FirstOrderSolution right =
        FirstOrderSolution.at(economy, SteadyStates.atMeanState(economy).require(new double[0]));
    DoubleFunction<Certificate> certify =
        slope -> {
          Network plain = Network.alone(NetworkSetup.FirstOrderTerm.of(right), economy);
          Network network =
              new Network(
                  plain.architecture(),
                  List.of(),
                  plain.region(),
                  new NetworkSetup(
                      new double[] {1},
                      new NetworkSetup.FirstOrderTerm(new double[0], new double[] {slope}),
                      new double[0],
                      null));
          SteadyStateSolver steadyStates = network.steadyStates(SteadyStates.atMeanState(economy));
          return new Certifier(
                  economy, steadyStates, right, Tolerance.WITHOUT_UNITS, 1, "Train more")
              .certify(
                  new LoadedNetwork(economy, network, new ReferenceEngine()),
                  MeanSquares.ZERO,
                  () -> List.of(Start.at(steadyStates.require(new double[0]), new double[] {1.1})),
                  Progress.SILENT);
        };
    assertThat(certify.apply(0.5).failures()).isEmpty();
    assertThat(certify.apply(2).failures()).anyMatch(failure -> failure.contains("explosive"));
  }

  @Test
  void trainingFindsTheStableRoot() {
    Fixtures.Trained trained =
        Fixtures.train(new ConfigSettings(ConfigFactory.parseString("model = two-roots")));
    assertThat(trained.at("only", new double[] {1.1}).values()[0]).isCloseTo(0.05, within(1e-3));
  }
}
