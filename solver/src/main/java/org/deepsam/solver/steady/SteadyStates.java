package org.deepsam.solver.steady;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.commons.collections4.ListUtils;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Lazy;
import org.deepsam.common.Parallel;
import org.deepsam.common.Pool;
import org.deepsam.common.Seeds;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.Methods;
import org.deepsam.solver.economy.ParameterBounds;
import org.deepsam.solver.economy.SteadyState;
import org.jspecify.annotations.Nullable;

/**
 * Steady states anywhere in the bounds. A batch starts each search from the nearest of a fixed set
 * of warm starts and borrows its Jacobian, so a result depends on the parameters alone and never on
 * what was solved before. Safe for many threads.
 */
public final class SteadyStates implements SteadyStateSolver {
  private static final int WARM_STARTS_TO_TRY = 3;
  private static final int SEARCHES_AT_ONCE = 128;
  private static final int STEPS_FROM_NEARBY = 30;
  private static final int LEAST_NESTED = 20;
  private static final int STEPS_AFTER_NEARBY = 80;
  private static final double WARM_START_TOLERANCE = 1e-11;

  private final Economy economy;
  private final double[] stateWeights;
  private final String stateName;
  private final List<double[]> sites = new ArrayList<>();
  private final Map<Integer, Optional<WarmStart>> warmStarts = new ConcurrentHashMap<>();

  private final Pool<SteadyEquations> compiled;

  private final Supplier<Optional<SparseSearch>> sparse;
  private @Nullable Outcome central;
  private @Nullable Precision precision;

  private SteadyStates(Economy economy, double[] stateWeights, String stateName) {
    this.stateName = stateName;
    this.economy = economy;
    this.stateWeights = stateWeights;
    compiled = new Pool<>(() -> new SteadyEquations(economy, stateWeights));
    sparse = Lazy.of(() -> SparseSearch.of(economy, stateWeights));
    ParameterBounds bounds = economy.bounds();
    sites.add(bounds.toUnit(bounds.centre()));
    sites.addAll(bounds.unitSample(economy.methods().warmStarts(), Seeds.stream(0, "landmarks")));
  }

  /** With the aggregate state at its long-run mean: the reference points of the network. */
  public static SteadyStates atMeanState(Economy economy) {
    return new SteadyStates(economy, economy.stationary().shares(), "");
  }

  public Economy economy() {
    return economy;
  }

  public static SteadyStates inState(Economy economy, int state) {
    return new SteadyStates(
        economy,
        Vectors.oneHot(economy.stateCount(), state),
        " in the state " + economy.stateNames().get(state));
  }

  @Override
  public SteadyState require(double[] parameters) {
    return compiled
        .use(
            equations ->
                Arrays.equals(parameters, economy.bounds().centre())
                    ? atCentre(equations)
                    : fromGuess(equations, parameters, Newton.MAX_STEPS))
        .orThrow(() -> stateName + economy.bounds().locate(parameters));
  }

  /** From a steady state near it, which saves a large model most of its search. */
  public SteadyState require(double[] parameters, SteadyState near) {
    return compiled
        .use(
            equations ->
                sparse
                    .get()
                    .flatMap(search -> search.from(equations, near.unknowns(), false, parameters))
                    .filter(Outcome::isFound))
        .map(Outcome::get)
        .orElseGet(() -> require(parameters));
  }

  @Override
  public List<Outcome> solve(List<double[]> points, double tolerance, int patience) {
    if (economy.bounds().size() == 0) {
      return Collections.nCopies(points.size(), compiled.use(this::atCentre));
    }
    if (points.size() > sites.size() && warmStarts.size() < sites.size()) {
      List<Optional<WarmStart>> unused =
          Parallel.map(
              IntStream.range(0, sites.size()).boxed().toList(),
              site -> compiled.use(equations -> warmStart(equations, site)));
    }
    List<Outcome> outcomes = inBlocks(points, tolerance);
    Outcome.retry(
        outcomes,
        patience,
        p ->
            compiled.use(
                equations ->
                    patiently(equations, nearest(equations, points.get(p), 0), points.get(p))));
    return outcomes;
  }

  /**
   * Hands out the points' positions in blocks, and puts the outcomes back in order. Neighbours go
   * together, so that the inverse Jacobian which they share stays in the processor's cache.
   */
  private List<Outcome> inBlocks(List<double[]> points, double tolerance) {
    int[] sites = points.stream().mapToInt(point -> nearestSite(point, 0)).toArray();
    List<Integer> order =
        IntStream.range(0, points.size())
            .boxed()
            .sorted(Comparator.comparingInt(p -> sites[p]))
            .toList();
    Outcome[] outcomes = new Outcome[points.size()];
    Iterator<Integer> positions = order.iterator();
    Parallel.map(
            ListUtils.partition(order, SEARCHES_AT_ONCE),
            block ->
                compiled.use(
                    equations ->
                        bySecants(equations, block.stream().map(points::get).toList(), tolerance)))
        .forEach(block -> block.forEach(outcome -> outcomes[positions.next()] = outcome));
    return Arrays.asList(outcomes);
  }

  /**
   * Judged at the centre of the bounds. Single if the centre has no steady state, which the solver
   * then reports.
   */
  public synchronized Precision precision() {
    if (!economy.hasShocks()) {
      return Precision.SINGLE;
    }
    if (precision == null) {
      SteadyState at = compiled.use(this::atCentre).state();
      precision = at == null ? Precision.SINGLE : precisionAt(at);
    }
    return precision;
  }

  public Precision precisionAt(SteadyState at) {
    return !economy.hasShocks()
        ? Precision.SINGLE
        : compiled.use(
            equations ->
                Precision.at(
                    economy,
                    at,
                    sparse
                        .get()
                        .map(search -> search.fading(at))
                        .orElseGet(
                            () ->
                                Precision.Fading.of(
                                    economy, equations.jacobian(at.unknowns(), at.parameters()))),
                    SteadyEquations.gross(equations.observableSlopes(at), at)));
  }

  /**
   * A secant search that fails is tried from the next warm start, which is far cheaper than
   * Newton's method.
   */
  private List<Outcome> bySecants(
      SteadyEquations equations, List<double[]> points, double tolerance) {
    Map<Integer, Outcome> solved = new HashMap<>();
    for (int rank = 0; rank < Math.min(WARM_STARTS_TO_TRY, sites.size()); rank++) {
      Map<Integer, Broyden> searches = new TreeMap<>();
      for (int p = 0; p < points.size(); p++) {
        int point = p;
        if (!solved.containsKey(p)) {
          nearest(equations, points.get(p), rank)
              .ifPresent(start -> searches.put(point, start.search()));
        }
      }
      solved.putAll(equations.solveTogether(searches, points, tolerance));
    }

    return IntStream.range(0, points.size())
        .mapToObj(p -> solved.getOrDefault(p, Outcome.failed(Outcome.NOT_FOUND)))
        .toList();
  }

  private Outcome patiently(
      SteadyEquations equations, Optional<WarmStart> start, double[] parameters) {
    return start
        .map(
            near ->
                sparse
                    .get()
                    .flatMap(search -> search.from(equations, near.root(), false, parameters))
                    .orElseGet(
                        () ->
                            byNewton(
                                equations,
                                near.root(),
                                parameters,
                                0,
                                Newton.FROM_NEARBY,
                                STEPS_FROM_NEARBY)))
        .filter(Outcome::isFound)
        .orElseGet(
            () ->
                fromGuess(
                    equations,
                    parameters,
                    start.isPresent() ? STEPS_AFTER_NEARBY : Newton.MAX_STEPS));
  }

  private Outcome fromGuess(SteadyEquations equations, double[] parameters, int maxSteps) {
    requireSolvable();
    return sparse
        .get()
        .flatMap(search -> search.from(equations, equations.guess(), true, parameters))
        .orElseGet(
            () -> {
              Outcome dense = densely(equations, parameters, maxSteps);
              return dense.isFound() || maxSteps < Newton.MAX_STEPS
                  ? dense
                  : nested(equations, parameters).orElse(dense);
            });
  }

  /**
   * A small model's last resort. Solving for the values at each price copes with free entry and
   * stopping.
   */
  private Optional<Outcome> nested(SteadyEquations equations, double[] parameters) {
    return Optional.of(economy)
        .filter(
            small ->
                !small.methods().sparse()
                    && small.priceCount() > 0
                    && small.unknowns().size() >= LEAST_NESTED)
        .flatMap(
            small -> SparseSearch.of(small.using(small.methods().withSparse(true)), stateWeights))
        .flatMap(search -> search.from(equations, equations.guess(), true, parameters))
        .filter(Outcome::isFound);
  }

  /**
   * Refuses a model that is too large for dense matrices, and has not the shape for sparse ones.
   */
  public void requireSolvable() {
    if (economy.unknowns().size() > Methods.MOST_DENSE_UNKNOWNS && sparse.get().isEmpty()) {
      throw new BadInputException(
          "the model has "
              + economy.unknowns().size()
              + " values, prices and cells, and the limit is "
              + Methods.MOST_DENSE_UNKNOWNS
              + " unless agents move only to nearby cells and their flows depend on the"
              + " distribution only through a few sums. Use smaller indices, with grid.NAME.");
    }
  }

  /** A model need not say which way its prices respond to excess demand, so each way is tried. */
  private Outcome densely(SteadyEquations equations, double[] parameters, int maxSteps) {
    Outcome outcome = Outcome.failed(Outcome.NOT_FOUND);
    int[] signs = economy.priceCount() == 0 ? new int[] {0} : new int[] {1, -1, 0};
    // A short search in each way comes first, since the right one seldom needs more.
    for (int steps :
        signs.length == 1 || maxSteps <= STEPS_AFTER_NEARBY
            ? List.of(maxSteps)
            : List.of(STEPS_AFTER_NEARBY, maxSteps)) {
      for (int k = 0; k < signs.length && !outcome.isFound(); k++) {
        outcome =
            byNewton(equations, equations.guess(), parameters, signs[k], Newton.FROM_AFAR, steps);
      }
    }
    if (outcome.isFound()) {
      return outcome;
    }
    Outcome saddle =
        equations.describe(
            Newton.damped(equations.problem(parameters, 0), equations.guess()), parameters);
    if (saddle.isFound()) {
      return saddle;
    }
    Outcome marched =
        equations.describe(
            Newton.marching(equations.problem(parameters, 0), equations.guess()), parameters);
    return marched.isFound() ? marched : outcome;
  }

  /** Null if the secant search fails. */
  private static @Nullable Outcome fromWarmStart(
      SteadyEquations equations, WarmStart start, double[] parameters) {
    return equations
        .solveTogether(
            Map.of(0, start.search()), Collections.singletonList(parameters), WARM_START_TOLERANCE)
        .get(0);
  }

  private static Outcome byNewton(
      SteadyEquations equations,
      double[] start,
      double[] parameters,
      int priceSign,
      double firstStep,
      int maxSteps) {
    return equations.describe(
        Newton.solve(equations.problem(parameters, priceSign), start, firstStep, maxSteps),
        parameters);
  }

  /** The nearest warm start has rank zero. */
  private Optional<WarmStart> nearest(SteadyEquations equations, double[] parameters, int rank) {
    return warmStart(equations, nearestSite(parameters, rank)).or(() -> warmStart(equations, 0));
  }

  private int nearestSite(double[] parameters, int rank) {
    double[] unit = economy.bounds().toUnit(parameters);
    double[] distances =
        Vectors.tabulate(sites.size(), s -> Vectors.meanSquare(Vectors.minus(unit, sites.get(s))));
    return IntStream.range(0, sites.size())
        .boxed()
        .sorted(Comparator.comparingDouble(s -> distances[s]))
        .toList()
        .get(rank);
  }

  private Optional<WarmStart> warmStart(SteadyEquations equations, int site) {
    Optional<WarmStart> centre = site == 0 ? Optional.empty() : warmStart(equations, 0);
    // A lock for each site lets two threads solve two of them.
    synchronized (sites.get(site)) {
      if (!warmStarts.containsKey(site)) {
        double[] parameters = economy.bounds().fromUnit(sites.get(site));
        Outcome outcome =
            centre
                .map(start -> fromWarmStart(equations, start, parameters))
                .orElseGet(
                    () ->
                        site == 0 ? atCentre(equations) : patiently(equations, centre, parameters));
        warmStarts.put(
            site,
            Optional.ofNullable(outcome.state())
                .flatMap(
                    state ->
                        sparse
                            .get()
                            .map(search -> search.warmStart(state))
                            .or(() -> WarmStart.at(equations, state))));
      }
      return Objects.requireNonNull(warmStarts.get(site));
    }
  }

  private synchronized Outcome atCentre(SteadyEquations equations) {
    if (central == null) {
      central = fromGuess(equations, economy.bounds().centre(), Newton.MAX_STEPS);
    }
    return central;
  }
}
