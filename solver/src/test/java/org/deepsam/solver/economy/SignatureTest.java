package org.deepsam.solver.economy;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.model.Anchor;
import org.deepsam.solver.model.Equations;
import org.deepsam.solver.model.MarkovChain;
import org.deepsam.solver.model.Model;
import org.deepsam.solver.model.Point;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SignatureTest {
  /** Each change to this model's code leaves its flow and drift at the long-run shares alone. */
  private record Toy(String change) implements Model {
    private static final Axis CELL = Axis.of("cell", 3);

    private double factor(String part) {
      return change.equals(part) ? 2 : 1;
    }

    @Override
    public MarkovChain states() {
      return new MarkovChain(
          List.of("low", "high"), new double[] {0, factor("rates"), factor("rates"), 0});
    }

    @Override
    public Tensor guessValues() {
      return Tensor.tabulate(CELL, k -> 1);
    }

    @Override
    public Tensor guessDistribution() {
      return guessValues();
    }

    @Override
    public Equations equations(Point at) {
      Tensor shock =
          at.current(Tensor.tabulate(states().axis(), z -> (z - 0.5) * factor("spread")));
      return new Equations(shock.minus(at.values()), at.distribution().complement())
          .observe("mass", at.distribution().sum())
          .jumps(Tensor.of(factor("jumps")), guessValues());
    }

    @Override
    public List<Tensor> features(Tensor departure, Anchor steady) {
      return List.of(departure.times(factor("features")).over(steady.observable("mass")));
    }

    @Override
    public Tensor valueScale(Anchor steady) {
      return steady.values().times(factor("scale"));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"rates", "spread", "jumps", "features", "scale"})
  void aChangeThatAltersWhatTheWeightsMeanShows(String change) {
    String plain = Signature.ofNetworkSetting(Economy.of(new Toy("none")));
    assertThat(Signature.ofNetworkSetting(Economy.of(new Toy("nothing")))).isEqualTo(plain);
    assertThat(Signature.ofNetworkSetting(Economy.of(new Toy(change)))).isNotEqualTo(plain);
  }
}
