package org.deepsam.language;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigValueFactory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.deepsam.solver.economy.ParameterBounds;
import org.deepsam.solver.graph.Tensor;

/**
 * The calibrated parameters as a job carries them. Each is its value at the configured point, plus
 * a Chebyshev polynomial in the free parameters that move it.
 *
 * @param terms the degree of each input in each term
 * @param coefficients by calibrated parameter and term
 */
record CalibratedValues(
    ParameterBounds inputs,
    List<int[]> terms,
    Map<String, Double> values,
    Map<String, double[]> coefficients) {
  static final String KEY = TextModelProvider.MEANING + ".calibrated";

  static CalibratedValues read(Config config) {
    if (!config.hasPath(KEY)) {
      return new CalibratedValues(
          new ParameterBounds(List.of(), new double[0], new double[0]),
          List.of(),
          Map.of(),
          Map.of());
    }
    Config block = config.getConfig(KEY);
    Map<String, Double> values = new LinkedHashMap<>();
    Map<String, double[]> coefficients = new LinkedHashMap<>();
    for (Config one : block.getConfigList("parameters")) {
      values.put(one.getString("name"), one.getDouble("value"));
      coefficients.put(one.getString("name"), numbers(one, "coefficients"));
    }
    return new CalibratedValues(
        new ParameterBounds(
            block.getStringList("inputs"), numbers(block, "low"), numbers(block, "high")),
        block.getConfigList("terms").stream()
            .map(term -> term.getIntList("degrees").stream().mapToInt(Integer::intValue).toArray())
            .toList(),
        values,
        coefficients);
  }

  private static double[] numbers(Config block, String key) {
    return block.getDoubleList(key).stream().mapToDouble(Double::doubleValue).toArray();
  }

  private static List<Double> list(double[] numbers) {
    return Arrays.stream(numbers).boxed().toList();
  }

  Config addTo(Config config) {
    return config.withValue(
        KEY,
        ConfigValueFactory.fromMap(
            Map.of(
                "inputs",
                inputs.names(),
                "low",
                list(inputs.low()),
                "high",
                list(inputs.high()),
                "terms",
                terms.stream()
                    .map(term -> Map.of("degrees", Arrays.stream(term).boxed().toList()))
                    .toList(),
                "parameters",
                values.entrySet().stream()
                    .map(
                        one ->
                            Map.of(
                                "name",
                                one.getKey(),
                                "value",
                                one.getValue(),
                                "coefficients",
                                list(Objects.requireNonNull(coefficients.get(one.getKey())))))
                    .toList())));
  }

  /** Of any parameter, given each as the job or the draw has it. */
  Tensor value(String name, Function<String, Tensor> given) {
    double[] weights = coefficients.get(name);
    Tensor sum = given.apply(name);
    if (weights != null) {
      List<Tensor> basis = basis(inputs, terms, given);
      for (int t = 0; t < weights.length; t++) {
        sum = sum.plus(basis.get(t).times(weights[t]));
      }
    }
    return sum;
  }

  static List<Tensor> basis(
      ParameterBounds inputs, List<int[]> terms, Function<String, Tensor> given) {
    int highest = terms.stream().flatMapToInt(Arrays::stream).max().orElse(0);
    List<List<Tensor>> chebyshev = new ArrayList<>();
    for (int p = 0; p < inputs.size(); p++) {
      Tensor x =
          given.apply(inputs.names().get(p)).minus(inputs.centre()[p]).times(2 / inputs.width(p));
      List<Tensor> byDegree = new ArrayList<>(List.of(Tensor.of(1), x));
      for (int k = 2; k <= highest; k++) {
        byDegree.add(x.times(2).times(byDegree.get(k - 1)).minus(byDegree.get(k - 2)));
      }
      chebyshev.add(byDegree);
    }
    return terms.stream()
        .map(
            term ->
                IntStream.range(0, term.length)
                    .filter(p -> term[p] > 0)
                    .mapToObj(p -> chebyshev.get(p).get(term[p]))
                    .reduce(Tensor::times)
                    .orElse(Tensor.of(1)))
        .toList();
  }
}
