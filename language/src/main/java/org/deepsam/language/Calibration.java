package org.deepsam.language;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigValueFactory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.deepsam.common.Parallel;
import org.deepsam.common.Seeds;
import org.deepsam.common.Text;
import org.deepsam.common.Vectors;
import org.deepsam.language.Statement.Kind;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.algebra.Factors;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.ParameterBounds;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.model.Parameter;

/**
 * Settles a model's {@code calibrate} lines once, when a job is read. Every later stage sees a
 * model whose calibrated parameters are numbers, or polynomials in the free ones.
 */
public final class Calibration {
  /** Errors of the polynomial at fresh points, as shares of the parameter. */
  private static final double AIM = 1e-6;

  private static final double LIMIT = 1e-4;
  private static final int MAX_TERMS = 500;
  private static final int MAX_DEGREE = 14;
  private static final int FRESH_POINTS = 16;

  private final ModelText text;
  private final CalibrationSearch search;
  private final ParameterBounds bounds;
  private final double[] configured;
  private final List<String> names;
  private final List<CalibrationSearch.Root> roots = new ArrayList<>();

  private Calibration(Config config, Economy plain, ModelText text) {
    this.text = text;
    configured = plain.configuredPoint();
    // Commands such as steady-state run at the configured point, even outside the bounds.
    bounds =
        new ParameterBounds(
            plain.bounds().names(),
            Vectors.tabulate(
                configured.length, p -> Math.min(configured[p], plain.bounds().low()[p])),
            Vectors.tabulate(
                configured.length, p -> Math.max(configured[p], plain.bounds().high()[p])));
    names = text.all(Kind.CALIBRATE).stream().map(Statement::text).toList();
    List<Parameter> parameters =
        names.stream()
            .map(
                name ->
                    plain.parameters().stream()
                        .filter(one -> one.name().equals(name))
                        .findFirst()
                        .orElseThrow())
            .toList();
    Config freed = config;
    for (Statement line : text.all(Kind.CALIBRATE)) {
      Parameter parameter = parameters.get(names.indexOf(line.text()));
      if (bounds.names().contains(line.text())) {
        throw text.source.error(
            line.name(),
            line.text()
                + " is calibrated here, so it cannot also be estimated. Remove free."
                + line.text()
                + ", or this line.");
      }
      double reach = 1e-3 * CalibrationSearch.scale(parameter.value());
      freed =
          freed.withValue(
              "free." + line.text(),
              ConfigValueFactory.fromIterable(
                  Stream.of(-reach, reach)
                      .map(
                          by ->
                              parameter.value()
                                  + (parameter.allowed().contains(parameter.value() + by) ? by : 0))
                      .toList()));
    }
    search =
        new CalibrationSearch(text, Economy.read(new ConfigSettings(freed)), parameters, bounds);
    roots.add(search.first(plain.bounds().centre()));
  }

  /**
   * The configuration with the values that its model asks for. They replace any under {@code
   * parameters}, which only start the search.
   */
  public static Config apply(Config config) {
    String statements = TextModelProvider.MEANING + ".statements";
    if (!config.hasPath(statements)
        || config.hasPath(CalibratedValues.KEY)
        || !config.getString(statements).contains(Kind.CALIBRATE.word())) {
      return config;
    }
    Economy plain = Economy.read(new ConfigSettings(config));
    if (!(plain.model() instanceof TextModel model) || model.text().all(Kind.CALIBRATE).isEmpty()) {
      return config;
    }
    Calibration calibration = new Calibration(config, plain, model.text());
    Config settled = calibration.fit().addTo(config);
    for (String name : calibration.names) {
      settled = settled.withoutPath("parameters." + name);
    }
    return settled;
  }

  /** For a job whose model is to be replaced. */
  public static Config without(Config config) {
    return config.withoutPath(CalibratedValues.KEY);
  }

  /**
   * The free parameters that move the calibration, and those that they move. Empty if it is the
   * same at every draw.
   */
  public static List<String> linked(Config config) {
    CalibratedValues known = CalibratedValues.read(config);
    return known.inputs().size() == 0
        ? List.of()
        : Stream.concat(known.inputs().names().stream(), known.values().keySet().stream()).toList();
  }

  /** Raises the degree until fresh points are predicted well. */
  private CalibratedValues fit() {
    List<double[]> draws = new ArrayList<>(Collections.singletonList(configured));
    List<double[]> found = new ArrayList<>(solve(draws, Dense.zeros(0, 0)));
    int[] moving = moving();
    ParameterBounds inputs =
        new ParameterBounds(
            Arrays.stream(moving).mapToObj(bounds.names()::get).toList(),
            Vectors.select(bounds.low(), moving),
            Vectors.select(bounds.high(), moving));
    List<double[]> fresh = bounds.probes(FRESH_POINTS, Seeds.stream(0, "calibration"));
    Dense exact = Dense.ofRows(solve(fresh, Dense.zeros(0, 0)));
    List<int[]> terms = terms(moving.length, 0);
    Dense weights = Dense.ofRows(found);
    double error = error(basis(inputs, terms, fresh).times(weights), exact);
    for (int degree = 1;
        error > AIM
            && moving.length > 0
            && degree <= MAX_DEGREE
            && terms(moving.length, degree).size() <= MAX_TERMS;
        degree++) {
      List<int[]> earlier = terms;
      double before = error;
      terms = terms(moving.length, degree);
      // Least squares is stable on points that crowd toward the faces, as Chebyshev's do.
      List<double[]> more =
          bounds
              .unitSample(2 * terms.size() + 8 - draws.size(), Seeds.stream(degree, "calibration"))
              .stream()
              .map(
                  unit ->
                      bounds.fromUnit(
                          Vectors.tabulate(
                              unit.length, p -> (1 - Math.cos(Math.PI * unit[p])) / 2)))
              .toList();
      draws.addAll(more);
      found.addAll(
          solve(
              more, degree < 3 ? Dense.zeros(0, 0) : basis(inputs, earlier, more).times(weights)));
      weights = Factors.leastSquares(basis(inputs, terms, draws), Dense.ofRows(found));
      error = error(basis(inputs, terms, fresh).times(weights), exact);
      // Upwinding has kinks, which no degree follows.
      if (error <= LIMIT && error > before / 3) {
        break;
      }
    }
    if (!(error <= LIMIT)) {
      throw text.source.error(
          text.all(Kind.CALIBRATE).get(0).name(),
          "The calibration changes too sharply with "
              + String.join(", ", inputs.names())
              + " to be followed: it would err by "
              + Text.percent(error)
              + ". Narrow the bounds under free, or free fewer parameters.");
    }
    double[] atConfigured =
        weights.transposeTimes(basis(inputs, terms, draws.subList(0, 1)).row(0));
    Map<String, Double> values = new LinkedHashMap<>();
    Map<String, double[]> coefficients = new LinkedHashMap<>();
    for (int k = 0; k < names.size(); k++) {
      double[] change = weights.transpose().row(k);
      change[0] -= atConfigured[k];
      values.put(names.get(k), found.get(0)[k]);
      coefficients.put(names.get(k), moving.length == 0 ? new double[0] : change);
    }
    return new CalibratedValues(inputs, terms, values, coefficients);
  }

  /**
   * The positions of the free parameters that change the conditions, each tried alone at both its
   * ends.
   */
  private int[] moving() {
    double[] centre = bounds.centre();
    CalibrationSearch.Root root = search.from(roots.get(0), centre);
    return IntStream.range(0, bounds.size())
        .filter(
            p ->
                Stream.of(bounds.low(), bounds.high())
                    .anyMatch(
                        end ->
                            search.moves(
                                centre,
                                Vectors.tabulate(centre.length, q -> q == p ? end[q] : centre[q]),
                                root)))
        .toArray();
  }

  /** Each search starts from the nearest earlier one, and from the values that are expected. */
  private List<double[]> solve(List<double[]> draws, Dense expected) {
    List<CalibrationSearch.Root> found =
        Parallel.map(
            IntStream.range(0, draws.size()).boxed().toList(),
            k -> {
              CalibrationSearch.Root near =
                  roots.stream()
                      .min(
                          Comparator.comparingDouble(
                              root ->
                                  Vectors.meanSquare(
                                      Vectors.minus(
                                          bounds.toUnit(root.draw()),
                                          bounds.toUnit(draws.get(k))))))
                      .orElseThrow();
              return search.from(
                  expected.rows() == 0 ? near : near.expecting(expected.row(k)), draws.get(k));
            });
    roots.addAll(found);
    return found.stream().map(CalibrationSearch.Root::values).toList();
  }

  private Dense basis(ParameterBounds inputs, List<int[]> terms, List<double[]> draws) {
    return Dense.ofRows(
        draws.stream()
            .map(
                draw ->
                    CalibratedValues.basis(
                            inputs, terms, name -> Tensor.of(draw[bounds.names().indexOf(name)]))
                        .stream()
                        .mapToDouble(term -> Node.of(term).values()[0])
                        .toArray())
            .toList());
  }

  private static double error(Dense predicted, Dense exact) {
    return Vectors.maxAbs(
        Dense.tabulate(
                exact.rows(),
                exact.columns(),
                (draw, k) ->
                    (predicted.get(draw, k) - exact.get(draw, k))
                        / CalibrationSearch.scale(exact.get(draw, k)))
            .entries());
  }

  /** Every choice of degrees whose sum is at most the given one. The constant is first. */
  private static List<int[]> terms(int inputs, int degree) {
    return inputs == 0
        ? List.of(new int[0])
        : IntStream.rangeClosed(0, degree)
            .boxed()
            .flatMap(
                own ->
                    terms(inputs - 1, degree - own).stream().map(rest -> ArrayUtils.add(rest, own)))
            .toList();
  }
}
