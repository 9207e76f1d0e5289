package org.deepsam.simulation.experiment;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.Terms;
import org.deepsam.solver.engine.BatchFunction;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.engine.reference.ReferenceEngine;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.network.Fault;
import org.deepsam.solver.network.Faults;

/** A model's series in one state, at values and a distribution that the caller gives. */
final class SeriesWithoutNetwork {
  private final Faults faults;
  private final BatchFunction series;
  private final BatchFunction feasibility;

  SeriesWithoutNetwork(Economy economy, int state, double[] parameters, List<String> names) {
    Node values = Node.input(economy.valueCount());
    Node distribution = Node.input(economy.cellCount());
    Terms terms =
        economy.terms(
            values,
            distribution,
            Node.constant(Vectors.oneHot(economy.stateCount(), state)),
            Node.constant(parameters));
    Function<Node, BatchFunction> compile =
        result ->
            new BatchFunction(
                new ProgramBuilder(new ReferenceEngine(), 1),
                List.of(values, distribution),
                result);
    faults = new Faults(economy, terms);
    series = compile.apply(terms.series(economy.series().positions(names)));
    feasibility = compile.apply(faults.node());
  }

  double[] at(double[] values, double[] distribution) {
    return series.at(values, distribution);
  }

  Optional<Fault> fault(double[] values, double[] distribution) {
    return faults.in(feasibility.at(values, distribution), 0);
  }
}
