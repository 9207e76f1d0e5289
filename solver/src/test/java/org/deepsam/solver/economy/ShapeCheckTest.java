package org.deepsam.solver.economy;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.deepsam.common.BadInputException;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.model.Equations;
import org.deepsam.solver.model.MarkovChain;
import org.deepsam.solver.model.Model;
import org.deepsam.solver.model.ModelProvider;
import org.deepsam.solver.model.Point;
import org.deepsam.solver.model.Settings;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ShapeCheckTest {
  /** A model with the mistake that its {@code mistake} key names. */
  public static final class Mistaken implements ModelProvider {
    private static final Axis WORKER = Axis.of("worker", 2);
    private static final Axis FIRM = Axis.of("firm", 3);

    @Override
    public String name() {
      return "mistaken";
    }

    @Override
    public Model create(Settings settings) {
      String mistake = settings.text("mistake");
      return new Model() {
        @Override
        public MarkovChain states() {
          return new MarkovChain(List.of("only"), new double[1]);
        }

        @Override
        public Tensor guessValues() {
          return Tensor.tabulate(WORKER, FIRM, (i, j) -> 1);
        }

        @Override
        public Tensor guessDistribution() {
          return Tensor.tabulate(WORKER, i -> 1);
        }

        @Override
        public Equations equations(Point at) {
          Tensor v = at.values();
          Tensor g = at.distribution();
          return switch (mistake) {
            case "flow" -> new Equations(v.mean(FIRM), g);
            case "drift" -> new Equations(v, g.times(v));
            case "mean" -> new Equations(v, g.mean(FIRM));
            default -> new Equations(v, g).observe("S", v);
          };
        }
      };
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "flow | flow is over [worker[2]] but must be over [worker[2], firm[3]]",
        "drift | drift is over [worker[2], firm[3]] but must be over [worker[2]]",
        "mean | a tensor over [worker[2]] lacks one of [firm[3]]",
        "table | the observable S is over [worker[2], firm[3]]"
      })
  void aMistakeIsNamedWhenTheModelIsLoaded(String mistake, String message) {
    assertThatThrownBy(() -> Economy.parse("model = mistaken, mistake = " + mistake))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }
}
