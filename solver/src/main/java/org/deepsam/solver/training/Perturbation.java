package org.deepsam.solver.training;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.NoiseInput;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.economy.SteadyStateInput;
import org.deepsam.solver.economy.Terms;
import org.deepsam.solver.engine.BatchFunction;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.engine.reference.ReferenceEngine;
import org.deepsam.solver.graph.Elementwise;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.model.Noise;

/** The graph that turns a centre and noise into a sample, with the conserved totals restored. */
public final class Perturbation {
  private static final int RESTORING_ROUNDS = 12;

  final Node centre;
  final Node noise;

  /** The sample, less its steady state's distribution. */
  final Node departure;

  /**
   * Unless {@code perturbed}, the centre is the sample. With {@code finite}, a model of finitely
   * many agents gives a population drawn from the sample.
   */
  Perturbation(Economy economy, SteadyStateInput steady, boolean perturbed, boolean finite) {
    centre = Node.input(economy.cellCount());
    NoiseInput sample =
        NoiseInput.of(
            random -> {
              Node g = perturbed ? perturb(economy, steady, centre, random) : centre;
              return finite ? economy.population(g, random) : g;
            });
    noise = sample.noise();
    departure = sample.result().minus(steady.cells());
  }

  private static Node perturb(Economy economy, SteadyStateInput steady, Node centre, Noise noise) {
    Node g =
        economy
            .unknowns()
            .cells(
                economy.model().perturb(economy.unknowns().own(centre), steady, noise),
                economy.unknowns().shocks(centre));
    for (int round = 0; round < RESTORING_ROUNDS; round++) {
      Node restored = restore(economy, steady, g);
      if (restored == g) {
        break;
      }
      g = restored;
    }
    return g;
  }

  /**
   * One round of proportional fitting: each total in turn is met by scaling the cells that it
   * counts.
   */
  private static Node restore(Economy economy, SteadyStateInput steady, Node start) {
    Terms terms =
        economy.terms(
            steady.flatValues(),
            start,
            Node.constant(economy.stationary().shares()),
            steady.free());
    List<Node> slopes = new ArrayList<>(terms.conservedSlopes());
    terms.stocks().forEach(stock -> slopes.add(stock.slope()));
    Node totals =
        Node.concat(
            Stream.concat(
                    Stream.of(terms.conserved()), terms.stocks().stream().map(Terms.Stock::excess))
                .toList());
    Node g = start;
    for (int total = 0; total < totals.size(); total++) {
      Node slope = slopes.get(total);
      Node excess = totals.slice(total, 1).plus(slope.times(g.minus(start)).total());
      Node move = slope.times(g);
      g =
          g.minus(
              move.times(
                  excess
                      .times(slope.times(move).total().map(Elementwise.RECIPROCAL))
                      .repeat(g.size())));
    }
    return g;
  }

  /** One sample around an steady state, like those that training sees. */
  public static double[] sample(Economy economy, SteadyState steady, SplittableRandom random) {
    SteadyStateInput input = new SteadyStateInput(economy);
    Perturbation perturbation = new Perturbation(economy, input, true, false);
    double[] centre =
        economy
            .unknowns()
            .cells(
                steady.distribution(),
                Vectors.tabulate(
                    economy.diffusion().shockNames().size(), k -> random.nextGaussian()));
    return new BatchFunction(
            new ProgramBuilder(new ReferenceEngine(), 1),
            List.of(input.node(), perturbation.centre, perturbation.noise),
            perturbation.departure.plus(input.cells()))
        .at(
            steady.packed(),
            centre,
            Vectors.tabulate(perturbation.noise.size(), e -> random.nextGaussian()));
  }
}
