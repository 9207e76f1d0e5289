package org.deepsam.solver.firstorder;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.deepsam.common.Lazy;
import org.deepsam.common.Pool;
import org.deepsam.common.Seeds;
import org.deepsam.common.Text;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.algebra.LinearMap;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.sparse.BorderedSystem;
import org.deepsam.solver.sparse.Reduction;
import org.deepsam.solver.steady.Outcome;
import org.deepsam.solver.steady.SteadyStateSolver;
import org.deepsam.solver.steady.SteadyStates;

/**
 * Makes an economy's {@link LinearSolution} at any parameters. A result depends on its own
 * parameters alone. Safe for many threads.
 */
public final class LinearSolutions {
  /** A large model's summary is refined until that moves the solution by less than this share. */
  private static final double TOLERANCE = 1e-4;

  /**
   * A summary that still moves by more is refused, and so is one that errs by more when it is
   * shared.
   */
  public static final double LARGEST_ERROR = 2e-3;

  static final int CORNERS_TRIED = 9;

  private record Summarised(LinearSolution solution, Reduction reduction) {}

  private final SteadyStates steadyStates;
  private final Economy economy;
  private final Optional<BorderedSystem> system;
  private final Pool<LinearGraph> graphs;
  private final Lazy<Optional<Reduction>> shared = Lazy.of(this::sharedReduction);

  /** Refuses a model that cannot be made linear. */
  public LinearSolutions(SteadyStates steadyStates) {
    this(steadyStates, steadyStates.economy());
    LinearSuitability.require(economy);
  }

  /** For the levels and slopes that a network starts from, which need not be exact. */
  static LinearSolutions unchecked(SteadyStates steadyStates) {
    return new LinearSolutions(steadyStates, steadyStates.economy());
  }

  /** Of a sparse model, from the smaller of two summaries that agree. */
  FirstOrderSolution firstOrder(SteadyState steady) {
    return graphs.use(
        graph -> {
          Reduction reduction = refined(graph, steady).reduction;
          Reduction.Linearised model = linearised(graph, steady);
          return new SummarisedFirstOrder(
              steadyStates,
              summarised(graph, steady, model, graph.gradients(steady), reduction),
              model,
              reduction.states());
        });
  }

  /**
   * D = ∂v/∂g by a summary, which is faster than the whole Jacobian and bears finer grids. Empty if
   * the model is not sparse.
   */
  static Optional<Dense> sparseSlope(Economy economy, SteadyState steady) {
    return Optional.of(economy)
        .filter(large -> large.methods().sparse())
        .map(large -> unchecked(SteadyStates.atMeanState(large)))
        .filter(LinearSolutions::isSparse)
        .map(
            solutions -> {
              LinearSolution solution = solutions.at(steady);
              int n = economy.valueCount();
              Dense cells =
                  Dense.tabulate(
                      solution.state().columns(),
                      economy.cellCount(),
                      (e, cell) -> e == n + cell ? 1 : 0);
              Dense values = solution.unknowns().toDense();
              return values.block(0, n, 0, values.columns()).times(solution.state().times(cells));
            });
  }

  private LinearSolutions(SteadyStates steadyStates, Economy economy) {
    this.steadyStates = steadyStates;
    this.economy = economy;
    LinearGraph graph = new LinearGraph(economy, true);
    system = BorderedSystem.of(economy, graph.x, graph.free, graph.terms.flow(), graph.drift);
    graphs = new Pool<>(() -> new LinearGraph(economy, system.isPresent()));
    if (system.isPresent()) {
      graphs.add(graph);
    }
  }

  public SteadyStates steadyStates() {
    return steadyStates;
  }

  public boolean isSparse() {
    return system.isPresent();
  }

  /**
   * Whether an entry of the observables has a response. A large model's long vectors have one only
   * through {@link #series}.
   */
  public boolean isCarried(int entry) {
    return graphs.use(graph -> ArrayUtils.contains(graph.observed, entry));
  }

  /** Refuses a point that has no stable solution, or many. */
  public LinearSolution at(SteadyState steady) {
    return graphs.use(
        graph -> system.isEmpty() ? whole(graph, steady) : refined(graph, steady).solution);
  }

  /**
   * The same for one of many draws. They share the summary at the centre of the bounds, if trials
   * at the corners show that to be as good.
   */
  public LinearSolution atDraw(SteadyState steady) {
    Optional<Reduction> reduction = system.isEmpty() ? Optional.empty() : shared.get();
    return reduction
        .map(
            known ->
                graphs.use(
                    graph ->
                        summarised(
                            graph,
                            steady,
                            linearised(graph, steady),
                            graph.gradients(steady),
                            known)))
        .orElseGet(() -> at(steady));
  }

  /**
   * The response to s of entries among the observables and then the details. NaN for one that needs
   * more of the cells than a summary has.
   */
  public Dense series(LinearSolution solution, int[] positions) {
    SteadyState steady = solution.steady();
    if (Arrays.stream(positions).allMatch(this::isCarried)) {
      return solution.observables().selectRows(positions);
    }
    return graphs.use(
        graph -> {
          Dense move =
              Dense.tabulate(
                  graph.x.size(),
                  1,
                  (e, column) ->
                      e >= economy.valueCount()
                              && e < economy.valueCount() + economy.unknowns().ownCells()
                          ? Seeds.uniform(0, e) - 0.5
                          : 0);
          Dense unseen =
              move.plus(-1, solution.unknowns().times(solution.state().times(move)))
                  .scaledRows(Vectors.tabulate(move.rows(), e -> e < economy.valueCount() ? 0 : 1));
          Dense missed = graph.along(steady, positions, move.beside(unseen));
          return graph
              .along(steady, positions, solution.unknowns().toDense())
              .scaledRows(
                  Vectors.tabulate(
                      positions.length,
                      e ->
                          Math.abs(missed.get(e, 1)) <= 1e-6 * Math.abs(missed.get(e, 0))
                              ? 1
                              : Double.NaN));
        });
  }

  private String place(SteadyState steady) {
    return economy.bounds().locate(steady.parameters());
  }

  private LinearSolution whole(LinearGraph graph, SteadyState steady) {
    Dense jacobian = graph.jacobian(steady);
    DenseFirstOrder.requireFinite(
        economy,
        steady,
        IntStream.range(0, jacobian.rows())
            .filter(row -> !Double.isFinite(Vectors.maxAbs(jacobian.row(row))))
            .findFirst());
    return solved(
        graph,
        steady,
        new Pencil(jacobian, graph.inertia()),
        graph.gradients(steady),
        UnaryOperator.identity(),
        UnaryOperator.identity());
  }

  private Reduction.Linearised linearised(LinearGraph graph, SteadyState steady) {
    Reduction.Linearised model =
        Reduction.Linearised.at(system.orElseThrow(), graph.point(steady), steady.parameters());
    DenseFirstOrder.requireFinite(economy, steady, model.undefinedRow());
    return model;
  }

  private LinearSolution summarised(
      LinearGraph graph,
      SteadyState steady,
      Reduction.Linearised model,
      Dense gradients,
      Reduction reduction) {
    return solved(
        graph,
        steady,
        new Pencil(reduction.project(model), reduction.inertia()),
        reduction.reduceGradients(gradients.transpose()).transpose(),
        reduction::expand,
        reduction::reduce);
  }

  /** The gradients are in the pencil's unknowns, and the two maps lead from those to x and back. */
  private LinearSolution solved(
      LinearGraph graph,
      SteadyState steady,
      Pencil pencil,
      Dense gradients,
      UnaryOperator<Dense> expand,
      UnaryOperator<Dense> reduce) {
    Dense stable = pencil.stable(place(steady));
    int[] inherited = pencil.where(e -> e > 0);
    Dense seen = gradients.times(stable);
    LinearMap state = LinearMap.of(graph.x.size(), x -> reduce.apply(x).selectRows(inherited));
    int[] observed = graph.observed;
    return new LinearSolution(
        steady,
        pencil.matrix().selectRows(inherited).times(stable),
        state.times(graph.noise(steady)),
        Dense.tabulate(
            economy.observables().size(),
            inherited.length,
            (e, k) ->
                Arrays.binarySearch(observed, e) < 0
                    ? Double.NaN
                    : seen.get(Arrays.binarySearch(observed, e), k)),
        LinearMap.of(inherited.length, s -> expand.apply(stable.times(s))),
        state,
        0);
  }

  /**
   * A count of roots is believed when two summaries in a row fail it. The summary that is given
   * back is the smaller of two that agree.
   */
  private Summarised refined(LinearGraph graph, SteadyState steady) {
    Reduction.Linearised model = linearised(graph, steady);
    Dense gradients = graph.gradients(steady);
    Summarised last = null;
    double error = Double.POSITIVE_INFINITY;
    List<Dense> before = List.of();
    UntrustedResultException refusal = null;
    for (Iterator<Reduction> reductions =
            model.reductions(gradients.map(slope -> Double.isFinite(slope) ? slope : 0));
        reductions.hasNext() && !(error < TOLERANCE); ) {
      Reduction reduction = reductions.next();
      try {
        LinearSolution solution = summarised(graph, steady, model, gradients, reduction);
        List<Dense> now = Probes.of(economy, solution);
        error = before.isEmpty() ? error : Probes.distance(now, before, steady);
        last =
            new Summarised(
                solution.within(error),
                last != null && error < TOLERANCE ? last.reduction : reduction);
        before = now;
        refusal = null;
      } catch (UntrustedResultException e) {
        if (refusal != null) {
          throw e;
        }
        refusal = e;
      }
    }
    if (refusal != null) {
      throw refusal;
    }
    if (last == null || !(error < LARGEST_ERROR)) {
      throw new UntrustedResultException(
          "the linear solution"
              + place(steady)
              + " does not settle as its summary of the distribution grows: it still moves by "
              + Text.percent(error)
              + ". Try other sizes of the grids, with grid.NAME.");
    }
    return last;
  }

  private Optional<Reduction> sharedReduction() {
    try {
      Reduction central =
          graphs.use(graph -> refined(graph, steadyStates.require(economy.bounds().centre())))
              .reduction;
      List<Outcome> corners =
          steadyStates.solveMost(
              economy.bounds().probes(CORNERS_TRIED, Seeds.stream(0, "summaries")),
              SteadyStateSolver.TOLERANCE);
      return Optional.of(central)
          .filter(
              reduction ->
                  corners.stream()
                      .filter(Outcome::isFound)
                      .allMatch(
                          corner -> graphs.use(graph -> suits(reduction, graph, corner.get()))));
    } catch (UntrustedResultException e) {
      return Optional.empty();
    }
  }

  /**
   * Only the responses count, since draws have no other use. A corner with no solution says
   * nothing.
   */
  private boolean suits(Reduction reduction, LinearGraph graph, SteadyState steady) {
    List<Dense> own;
    try {
      own = Probes.of(economy, refined(graph, steady).solution);
    } catch (UntrustedResultException e) {
      return true;
    }
    List<Dense> borrowed =
        Probes.of(
            economy,
            summarised(
                graph, steady, linearised(graph, steady), graph.gradients(steady), reduction));
    borrowed.set(0, own.get(0));
    return Probes.distance(own, borrowed, steady) < LARGEST_ERROR;
  }
}
