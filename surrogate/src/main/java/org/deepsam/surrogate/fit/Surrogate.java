package org.deepsam.surrogate.fit;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.moments.Moment;
import org.deepsam.simulation.moments.Statistic;

/**
 * The fitted surrogate, as plain data: polynomial + share·network, for each column.
 *
 * @param shares chosen on draws that neither part was fitted to; zero where the network does not
 *     help
 * @param errors each column's relative RMSE on the held-out draws
 * @param training {@code local} or {@code spark}
 */
public record Surrogate(
    List<Column> columns,
    @JsonProperty("trend") PolynomialSurrogate polynomial,
    Perceptron network,
    double[] shares,
    double[] errors,
    String training) {
  public Optional<Column> column(String key) {
    return columns.stream().filter(column -> column.key().equals(key)).findFirst();
  }

  /** Every column's value, as a function of a point of the unit cube. */
  public UnaryOperator<double[]> allColumns(int dimensions) {
    Basis basis = new Basis(dimensions, polynomial.degree());
    return unit -> {
      double[] fitted = fitted(polynomial, basis, network, shares, unit);
      return Vectors.tabulate(fitted.length, c -> columns.get(c).fromFitted(fitted[c]));
    };
  }

  /** Every column on its fitted scale. */
  static double[] fitted(
      PolynomialSurrogate polynomial,
      Basis basis,
      Perceptron network,
      double[] shares,
      double[] unit) {
    double[] smooth = polynomial.at(basis, unit);
    double[] remainder = network.at(unit);
    return Vectors.tabulate(smooth.length, c -> smooth[c] + shares[c] * remainder[c]);
  }

  /** The given moments, as a function of a point of the unit cube. */
  public UnaryOperator<double[]> of(List<Moment> moments, int dimensions) {
    Surrogate needed =
        only(moments.stream().map(this::sources).flatMapToInt(Arrays::stream).distinct().toArray());
    UnaryOperator<double[]> all = needed.allColumns(dimensions);
    List<int[]> sources = moments.stream().map(needed::sources).toList();
    return unit -> {
      double[] values = all.apply(unit);
      return sources.stream()
          .mapToDouble(at -> at.length == 1 ? values[at[0]] : values[at[0]] / values[at[1]])
          .toArray();
    };
  }

  private Surrogate only(int[] kept) {
    UnaryOperator<double[]> pick = row -> Arrays.stream(kept).mapToDouble(c -> row[c]).toArray();
    UnaryOperator<double[][]> pickEach =
        rows -> Arrays.stream(rows).map(pick).toArray(double[][]::new);
    double[][][] layers = network.layers().clone();
    layers[layers.length - 1] = pickEach.apply(layers[layers.length - 1]);
    return new Surrogate(
        Arrays.stream(kept).mapToObj(columns::get).toList(),
        new PolynomialSurrogate(polynomial.degree(), pickEach.apply(polynomial.coefficients())),
        new Perceptron(layers),
        pick.apply(shares),
        pick.apply(errors),
        training);
  }

  /** For a ratio that is not itself a column, the sum of its parts' errors. */
  public double error(Moment moment) {
    return Arrays.stream(sources(moment)).mapToDouble(c -> errors[c]).sum();
  }

  private int[] sources(Moment moment) {
    List<String> keys =
        column(moment.key()).isPresent()
            ? List.of(moment.key())
            : moment.parts().stream().map(Statistic::key).toList();
    return keys.stream()
        .mapToInt(
            key ->
                columns.indexOf(
                    column(key)
                        .orElseThrow(
                            () ->
                                new BadInputException(
                                    "the moment "
                                        + moment
                                        + " does not exist for every draw, because a series in it"
                                        + " is constant, or is not positive and is taken in logs."
                                        + " Choose another target."))))
        .toArray();
  }
}
