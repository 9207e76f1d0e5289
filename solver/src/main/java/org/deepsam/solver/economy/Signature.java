package org.deepsam.solver.economy;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.deepsam.common.Seeds;
import org.deepsam.common.Text;
import org.deepsam.common.Vectors;
import org.deepsam.solver.engine.BatchFunction;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.engine.reference.ReferenceEngine;
import org.deepsam.solver.graph.Elementwise;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.model.Model;

/** A few digits that change when a model's code does, which its definition cannot show. */
public final class Signature {
  private static final double LOW_FLOOR = -10;

  private Signature() {}

  public static String ofEquations(Economy economy) {
    Terms terms = nearGuess(economy);
    return signature(terms.flow()) + " " + signature(terms.drift());
  }

  public static String ofObservables(Economy economy) {
    return signature(nearGuess(economy).observables());
  }

  /**
   * What else the weights rest on: each state's own equations, the switching, the jumps, and the
   * network's inputs and scale.
   */
  public static String ofNetworkSetting(Economy economy) {
    int states = economy.stateCount();
    double[] uneven = Vectors.tabulate(states, z -> 0.1 + Seeds.uniform(2, z));
    Vectors.scale(uneven, 1 / Arrays.stream(uneven).sum());
    Terms terms = nearGuess(economy, uneven);
    Node jumps =
        Node.concat(
            Stream.concat(
                    terms.jumps().stream().flatMap(jump -> Stream.of(jump.rate(), jump.shift())),
                    Stream.concat(terms.switchShifts().stream(), speedAtACorner(economy)))
                .toList());
    Node switching = Node.constant(economy.process().generator().entries());

    Model model = economy.model();
    SteadyStateInput steadyInput = new SteadyStateInput(economy);
    Tensor departure =
        economy
            .unknowns()
            .own(Node.constant(Vectors.tabulate(economy.cellCount(), e -> Seeds.uniform(3, e))));
    double[] standIn =
        new SteadyState(
                jittered(economy.guessValues()).values(),
                jittered(Node.constant(economy.unknowns().guessCells())).values(),
                economy.bounds().centre(),
                terms.observables().values())
            .packed();
    UnaryOperator<Node> atStandIn =
        node ->
            Node.constant(
                new BatchFunction(
                        new ProgramBuilder(new ReferenceEngine(), 1),
                        List.of(steadyInput.node()),
                        node)
                    .at(standIn));
    return Stream.of(
            terms.flow(),
            terms.drift(),
            jumps,
            switching,
            atStandIn.apply(Economy.flatten(model.features(departure, steadyInput))),
            atStandIn.apply(economy.unknowns().valueFactors(model.valueScale(steadyInput))))
        .map(Signature::signature)
        .collect(Collectors.joining(" "));
  }

  /**
   * Whether the graph has a choice that no value near the guess vouches for: a condition on
   * something that may be undefined, or in Java a floor so low that adding it costs digits.
   */
  public static boolean needsExactChoices(Economy economy) {
    Terms terms =
        economy.terms(
            Node.input(economy.valueCount()),
            Node.input(economy.cellCount()),
            Node.constant(Vectors.oneHot(economy.stateCount(), 0)),
            Node.constant(economy.bounds().centre()));
    Set<Node> mayBeUndefined = new HashSet<>();
    for (Node node : Node.inOrder(List.of(terms.flow(), terms.drift(), terms.observables()))) {
      if (node.op() == Node.Op.CHOOSE) {
        Node floor = node.operand(1);
        boolean isCondition = node.operand(2).isConstant() && node.operand(3).isConstant();
        if (isCondition
            ? node.operands().stream().anyMatch(mayBeUndefined::contains)
            : !(economy.model() instanceof WrittenModel)
                && floor.isConstant()
                && floor.values()[0] < LOW_FLOOR) {
          return true;
        }
      }
      if (node.operands().stream().anyMatch(mayBeUndefined::contains) || isRootOfAnySign(node)) {
        mayBeUndefined.add(node);
      }
    }
    return false;
  }

  private static boolean isRootOfAnySign(Node node) {
    return node.op() == Node.Op.MAP
        && (node.function() == Elementwise.LOG || node.function() == Elementwise.SQRT)
        && node.operand(0).op() != Node.Op.CHOOSE;
  }

  private static Terms nearGuess(Economy economy) {
    return nearGuess(economy, economy.stationary().shares());
  }

  private static Terms nearGuess(Economy economy, double[] state) {
    return economy.terms(
        jittered(economy.guessValues()),
        jittered(Node.constant(economy.unknowns().guessCells())),
        Node.constant(state),
        Node.constant(economy.bounds().centre()));
  }

  private static Node jittered(Node flat) {
    return flat.times(
        Node.constant(Vectors.tabulate(flat.size(), e -> 1 + 0.01 * Seeds.uniform(0, e))));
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

  private static Stream<Node> speedAtACorner(Economy economy) {
    return economy.process().hasFreeSpeeds()
        ? Stream.of(Node.constant(economy.process().speeds(economy.bounds().low())))
        : Stream.empty();
  }
}
