package org.deepsam.solver.steady;

import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.DoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.deepsam.common.Seeds;
import org.deepsam.common.Text;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.economy.ConstraintUnits;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.economy.Terms;
import org.deepsam.solver.engine.BatchFunction;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.engine.reference.ReferenceEngine;
import org.deepsam.solver.engine.simd.SimdEngine;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.ReverseMode;

/** The steady state's F(x) = 0, with the aggregate state held fixed. It serves one thread. */
public final class SteadyEquations {
  private static final double NEGATIVE_SLACK = 1e-9;

  private static final double ROUGH_INVERSE_ERROR = 1e-2;

  private final Economy economy;
  private final double[] stateWeights;
  private final double massUnit;
  private final double[] signUnits;
  private final CompiledEquations field;
  private final CompiledEquations description;

  public SteadyEquations(Economy economy, double[] stateWeights) {
    this.economy = economy;
    this.stateWeights = stateWeights;
    massUnit = economy.unknowns().massUnit();
    signUnits = ConstraintUnits.of(economy);
    Node unknowns = Node.input(economy.unknowns().size());
    Node free = Node.input(economy.bounds().size());
    Terms terms = economy.terms(unknowns, Node.constant(stateWeights), free);
    int lanes = economy.methods().steadyLanes();
    field = new CompiledEquations(terms.field(), List.of(unknowns, free), lanes);
    description =
        new CompiledEquations(
            Node.concat(
                List.of(
                    terms.observables(),
                    terms.nonNegative(),
                    economy.limits(unknowns, stateWeights, free).domainEntries())),
            List.of(unknowns, free),
            lanes);
  }

  double[] guess() {
    return Vectors.concat(economy.guessValues().values(), economy.unknowns().guessCells());
  }

  public List<double[]> residuals(List<double[]> points, List<double[]> parameters) {
    return field.apply(new ReferenceEngine(), List.of(points, parameters));
  }

  double[] residual(double[] point, double[] parameters) {
    return field.at(point, parameters);
  }

  public Dense jacobian(double[] point, double[] parameters) {
    return field.jacobian(List.of(point, parameters));
  }

  /** The columns of the inverse Jacobian, as rows, and good enough to start a secant search. */
  Dense roughInverse(double[] point, double[] parameters) {
    return (economy.methods().roughJacobians() ? SimdEngine.load() : Optional.<Engine>empty())
        .map(
            engine ->
                field
                    .along(
                        engine, Dense.identity(point.length).rowList(), List.of(point, parameters))
                    .inverse())
        .filter(inverse -> undoesAMove(inverse, point, parameters))
        .orElseGet(() -> jacobian(point, parameters).transpose().inverse());
  }

  private boolean undoesAMove(Dense inverseColumns, double[] point, double[] parameters) {
    double[] move = Vectors.tabulate(point.length, e -> Seeds.uniform(0, e) - 0.5);
    double[] change =
        field.along(new ReferenceEngine(), List.of(move), List.of(point, parameters)).entries();
    return Vectors.maxAbs(Vectors.minus(inverseColumns.transposeTimes(change), move))
        < ROUGH_INVERSE_ERROR;
  }

  double[] inUnits(double[] f, double[] x) {
    int n = economy.valueCount();
    double valueUnit = Vectors.unit(Arrays.copyOf(x, n));
    double[] scaled = new double[f.length];
    for (int e = 0; e < f.length; e++) {
      scaled[e] = f[e] / (e < n ? valueUnit : massUnit);
    }
    return scaled;
  }

  /**
   * The equations at some parameters.
   *
   * @param priceSign in pseudo-time, 1 if prices rise with their markets' excess, −1 if they fall,
   *     and 0 if they clear them at once
   */
  Newton.Problem problem(double[] parameters, int priceSign) {
    return new Newton.Problem() {
      @Override
      public double[] residual(double[] x) {
        return SteadyEquations.this.residual(x, parameters);
      }

      @Override
      public double[] inUnits(double[] f, double[] x) {
        return SteadyEquations.this.inUnits(f, x);
      }

      @Override
      public DoubleFunction<UnaryOperator<double[]>> linearise(double[] x) {
        Dense jacobian = jacobian(x, parameters);
        double[] inertia = economy.unknowns().inertia();
        return years ->
            jacobian.subtractedFrom(
                    Vectors.tabulate(x.length, e -> (inertia[e] == 0 ? priceSign : 1) / years))
                ::solve;
      }
    };
  }

  /** The secant searches that reach a feasible steady state, by position among the parameters. */
  Map<Integer, Outcome> solveTogether(
      Map<Integer, Broyden> searches, List<double[]> parameters, double tolerance) {
    Map<Integer, double[]> roots =
        Broyden.solveTogether(
            (engine, positions, points) ->
                field.apply(
                    engine, List.of(points, positions.stream().map(parameters::get).toList())),
            this::inUnits,
            searches,
            tolerance,
            economy.methods());
    Iterator<Outcome> outcomes =
        describe(List.copyOf(roots.values()), roots.keySet().stream().map(parameters::get).toList())
            .iterator();
    Map<Integer, Outcome> found = new HashMap<>();
    roots.keySet().forEach(position -> found.put(position, outcomes.next()));
    found.values().removeIf(outcome -> !outcome.isFound());
    if (tolerance >= SteadyStateSolver.ROUGH && found.size() < roots.size()) {
      // An empty cell may be negative by no more than the tolerance.
      Map<Integer, Broyden> refused = new TreeMap<>(searches);
      refused
          .keySet()
          .removeIf(position -> found.containsKey(position) || !roots.containsKey(position));
      found.putAll(solveTogether(refused, parameters, SteadyStateSolver.TOLERANCE));
    }
    return found;
  }

  /** ∂y/∂x, with a row for each entry y of the observables, and zero where there is no slope. */
  public Dense observableSlopes(SteadyState at) {
    Node x = Node.input(economy.unknowns().size());
    Node observables =
        economy.terms(x, Node.constant(stateWeights), Node.constant(at.parameters())).observables();
    if (observables.size() == 0) {
      return Dense.zeros(0, x.size());
    }
    Node seed = Node.input(observables.size());
    return Dense.ofRows(
            new BatchFunction(
                    new ProgramBuilder(new ReferenceEngine(), Math.min(8, seed.size())),
                    List.of(x, seed),
                    new ReverseMode(observables, seed).gradient(x))
                .apply(
                    List.of(
                        Collections.nCopies(seed.size(), at.unknowns()),
                        Dense.identity(seed.size()).rowList())))
        .map(slope -> Double.isFinite(slope) ? slope : 0);
  }

  /** For each observable, Σ |∂y/∂x|·|x|: the size of the terms that it is made from. */
  public static double[] gross(Dense slopes, SteadyState at) {
    return slopes.map(Math::abs).times(Arrays.stream(at.unknowns()).map(Math::abs).toArray());
  }

  /**
   * The steady state that Newton steps reach from a point, whether or not the economy would settle
   * there.
   */
  public Outcome near(double[] start, double[] parameters) {
    return describe(Newton.damped(problem(parameters, 0), start), parameters);
  }

  Outcome describe(Newton.Attempt attempt, double[] parameters) {
    return attempt.converged()
        ? describe(
                Collections.singletonList(attempt.point()), Collections.singletonList(parameters))
            .get(0)
        : Outcome.failed(
            Outcome.NOT_FOUND,
            () ->
                Diagnosis.of(
                    economy,
                    stateWeights,
                    parameters,
                    attempt.point(),
                    attempt.residual(),
                    attempt.steps()));
  }

  /** Completes roots of F into steady states, or says why each is not one. */
  List<Outcome> describe(List<double[]> roots, List<double[]> parameters) {
    List<double[]> described = description.apply(new ReferenceEngine(), List.of(roots, parameters));
    return IntStream.range(0, roots.size())
        .mapToObj(r -> outcome(roots.get(r), parameters.get(r), described.get(r)))
        .toList();
  }

  private Outcome outcome(double[] root, double[] parameters, double[] described) {
    int observed = economy.observables().size();
    int constrained = observed + signUnits.length;
    if (Arrays.stream(described, constrained, described.length).anyMatch(x -> x < 0)) {
      return Outcome.failed(
          "no feasible choice at an end of a grid in the steady state",
          () -> Diagnosis.ofDomains(economy, stateWeights, parameters, root).strip());
    }
    for (int e = observed; e < constrained; e++) {
      if (!(described[e] >= -NEGATIVE_SLACK * signUnits[e - observed])) {
        int entry = e - observed;
        return Outcome.failed(
            "negative " + economy.nonNegative().nameAt(entry) + " in the steady state",
            () ->
                "It is "
                    + Text.rounded(described[observed + entry], 4)
                    + economy.nonNegative().locate(entry)
                    + ". The model has no feasible steady state there; check the parameters.");
      }
    }
    // The mean of the aggregate states is none of them, so an observable need not exist there.
    for (int e = 0; e < observed && Vectors.maxAbs(stateWeights) == 1; e++) {
      if (!Double.isFinite(described[e])) {
        return Outcome.failed(
            economy.observables().notANumber(e) + " in the steady state",
            () ->
                "Change its definition."
                    + Diagnosis.firstUndefined(economy, stateWeights, parameters, root));
      }
    }
    int n = economy.valueCount();
    return Outcome.found(
        new SteadyState(
            Arrays.copyOf(root, n),
            Arrays.copyOfRange(root, n, root.length),
            parameters,
            Arrays.copyOf(described, observed)));
  }
}
