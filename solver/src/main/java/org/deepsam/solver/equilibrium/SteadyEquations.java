package org.deepsam.solver.equilibrium;

import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.deepsam.common.Seeds;
import org.deepsam.common.Text;
import org.deepsam.common.Vectors;
import org.deepsam.solver.Matrices;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.economy.Terms;
import org.deepsam.solver.engine.BatchFunction;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.engine.reference.ReferenceEngine;
import org.deepsam.solver.engine.simd.SimdEngine;
import org.deepsam.solver.graph.ForwardMode;
import org.deepsam.solver.graph.Node;
import org.ejml.data.DMatrixRMaj;

/**
 * F(x) = (flow, drift) at x = (v, g), with the aggregate state held fixed. It serves one thread.
 */
final class SteadyEquations {
  

  /** For the last few searches of a batch, which would otherwise pay for a whole block. */
  private static final int FEW_LANES = 8;

  private static final double NEGATIVE_SLACK = 1e-9;

  

  private static final double ROUGH_INVERSE_ERROR = 1e-2;

  private final Economy economy;
  private final double[] stateWeights;
  private final double massUnit;
  private final double[] signUnits;
  private final Node unknowns;
  private final Node free;
  private final Node direction;
  private final Node residual;
  private final Node description;
  private final Map<List<Object>, BatchFunction> compiled = new HashMap<>();
  private final Node tangent;

  SteadyEquations(Economy economy, double[] stateWeights) {
    this.economy = economy;
    this.stateWeights = stateWeights;
    massUnit = economy.massUnit();
    signUnits = economy.nonNegativeUnits();
    unknowns = Node.input(economy.valueCount() + economy.cellCount());
    direction = Node.input(unknowns.size());
    free = Node.input(economy.bounds().size());
    Node g = unknowns.slice(economy.valueCount(), economy.cellCount());
    Terms terms =
        economy.terms(
            unknowns.slice(0, economy.valueCount()), g, Node.constant(stateWeights), free);
    residual = Node.concat(List.of(terms.flow(), terms.restoringDrift()));
    tangent = ForwardMode.tangent(residual, unknowns, direction);
    description =
        Node.concat(
            List.of(
                terms.observables(),
                terms.nonNegative(),
                economy.domains(unknowns, stateWeights, free)));
  }

  double[] guess() {
    return Vectors.concat(
        economy.guessValues().values(), Node.of(economy.model().guessDistribution()).values());
  }

  List<double[]> residuals(List<double[]> points, List<double[]> parameters) {
    return function(residual, points.size(), unknowns, free).apply(List.of(points, parameters));
  }

  double[] residual(double[] point, double[] parameters) {
    return function(residual, 1, unknowns, free).at(point, parameters);
  }

  DMatrixRMaj jacobian(double[] point, double[] parameters) {
    return Matrices.transpose(
        columns(function(tangent, point.length, unknowns, free, direction), point, parameters));
  }

  /** The rows of the result are the Jacobian's columns. */
  private static DMatrixRMaj columns(BatchFunction tangents, double[] point, double[] parameters) {
    int n = point.length;
    List<double[]> axes = IntStream.range(0, n).mapToObj(k -> Vectors.oneHot(n, k)).toList();
    return new DMatrixRMaj(
        tangents
            .apply(List.of(Collections.nCopies(n, point), Collections.nCopies(n, parameters), axes))
            .toArray(double[][]::new));
  }

  /** The columns of the inverse Jacobian, as rows, and good enough to start a secant search. */
  DMatrixRMaj roughInverse(double[] point, double[] parameters) {
    return (economy.methods().roughJacobians() ? SimdEngine.load() : Optional.<Engine>empty())
        .map(
            engine ->
                compiled.computeIfAbsent(
                    List.of(tangent),
                    key ->
                        new BatchFunction(
                            new ProgramBuilder(engine, 64),
                            List.of(unknowns, free, direction),
                            tangent)))
        .map(tangents -> Matrices.inverse(columns(tangents, point, parameters)))
        .filter(inverse -> undoesAMove(inverse, point, parameters))
        .orElseGet(() -> Matrices.inverse(Matrices.transpose(jacobian(point, parameters))));
  }

  private boolean undoesAMove(DMatrixRMaj inverseColumns, double[] point, double[] parameters) {
    double[] move = Vectors.tabulate(point.length, e -> Seeds.uniform(0, e) - 0.5);
    double[] change = function(tangent, 1, unknowns, free, direction).at(point, parameters, move);
    return Vectors.maxAbs(
            Vectors.minus(Matrices.times(Matrices.transpose(inverseColumns), change), move))
        < ROUGH_INVERSE_ERROR;
  }

  private double[] inUnits(double[] f, double[] x) {
    int n = economy.valueCount();
    double valueUnit = Vectors.unit(Arrays.copyOf(x, n));
    return Vectors.tabulate(f.length, e -> f[e] / (e < n ? valueUnit : massUnit));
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
        DMatrixRMaj jacobian = jacobian(x, parameters);
        int firstPrice = economy.valueCount() - economy.priceCount();
        return years ->
            f ->
                Matrices.solve(
                    Matrices.diagonalLess(
                        Vectors.tabulate(
                            f.length,
                            e ->
                                (e >= firstPrice && e < economy.valueCount() ? priceSign : 1)
                                    / years),
                        jacobian),
                    f);
      }
    };
  }

  /** The secant searches that reach a feasible steady state, by position among the parameters. */
  Map<Integer, Outcome> solveTogether(
      Map<Integer, Broyden> searches, List<double[]> parameters, double tolerance) {
    Broyden.Family family =
        new Broyden.Family() {
          @Override
          public List<double[]> residuals(List<Integer> positions, List<double[]> points) {
            return SteadyEquations.this.residuals(
                points, positions.stream().map(parameters::get).toList());
          }

          @Override
          public double[] inUnits(double[] f, double[] x) {
            return SteadyEquations.this.inUnits(f, x);
          }
        };
    Map<Integer, double[]> roots = Broyden.solveTogether(family, searches, tolerance);
    Iterator<Outcome> outcomes =
        describe(List.copyOf(roots.values()), roots.keySet().stream().map(parameters::get).toList())
            .iterator();
    Map<Integer, Outcome> found = new HashMap<>();
    roots.keySet().forEach(position -> found.put(position, outcomes.next()));
    found.values().removeIf(outcome -> !outcome.isFound());
    return found;
  }

  /** For each observable, Σ |∂y/∂x|·|x|: the size of the terms that it is made from. */
  double[] grossObservables(SteadyState at) {
    double[] x = at.unknowns();
    int n = x.length;
    double[] gross = new double[economy.observables().size()];
    List<double[]> moves =
        IntStream.range(0, n).mapToObj(k -> Vectors.tabulate(n, e -> e == k ? x[e] : 0)).toList();
    function(ForwardMode.tangent(description, unknowns, direction), n, unknowns, free, direction)
        .apply(List.of(Collections.nCopies(n, x), Collections.nCopies(n, at.parameters()), moves))
        .forEach(
            change ->
                Arrays.setAll(
                    gross, e -> gross[e] + (Double.isFinite(change[e]) ? Math.abs(change[e]) : 0)));
    return gross;
  }

  /** Why a search failed, for the model's author. */
  String diagnose(Newton.Attempt attempt, double[] parameters) {
    return Diagnosis.of(
        economy, stateWeights, parameters, attempt.point(), attempt.residual(), attempt.steps());
  }

  /** Completes roots of F into steady states, or says why each is not one. */
  List<Outcome> describe(List<double[]> roots, List<double[]> parameters) {
    List<double[]> described =
        function(description, roots.size(), unknowns, free).apply(List.of(roots, parameters));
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

  private BatchFunction function(Node result, int count, Node... arguments) {
    int lanes = count <= 1 ? 1 : count <= 2 * FEW_LANES ? FEW_LANES : economy.methods().steadyLanes();
    return compiled.computeIfAbsent(
        List.of(result, lanes),
        key ->
            new BatchFunction(
                new ProgramBuilder(new ReferenceEngine(), lanes), List.of(arguments), result));
  }
}
