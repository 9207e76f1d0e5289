package org.deepsam.solver.economy;

import java.util.function.Function;
import java.util.stream.IntStream;
import org.deepsam.solver.Seeds;
import org.deepsam.solver.Text;
import org.deepsam.solver.Vectors;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Tensor;

/** A few digits that change when a model's code does, which its definition cannot show. */
public final class Signature {
  private Signature() {}

  public static String ofEquations(Economy economy) {
    Terms terms = nearGuess(economy);
    return signature(terms.flow()) + " " + signature(terms.drift());
  }

  public static String ofObservables(Economy economy) {
    return signature(nearGuess(economy).observables());
  }

  private static Terms nearGuess(Economy economy) {
    Function<Tensor, Node> jittered =
        guess ->
            Node.of(guess)
                .times(
                    Node.constant(
                        Vectors.tabulate(
                            Node.of(guess).size(), e -> 1 + 0.01 * Seeds.uniform(0, e))));
    return economy.terms(
        jittered.apply(economy.model().guessValues()),
        jittered.apply(economy.model().guessDistribution()),
        Node.constant(economy.longRun().shares()),
        Node.constant(economy.box().centre()));
  }

  /** To few enough digits that merely rearranging an equation leaves it alone. */
  private static String signature(Node constant) {
    double[] values = constant.values();
    return Text.rounded(
        IntStream.range(0, values.length)
            .filter(e -> Double.isFinite(values[e]))
            .mapToDouble(e -> values[e] * (1 + Seeds.uniform(1, e)))
            .sum(),
        9);
  }
}
