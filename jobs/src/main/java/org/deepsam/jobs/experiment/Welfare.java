package org.deepsam.jobs.experiment;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BinaryOperator;
import java.util.function.ToDoubleFunction;
import org.apache.commons.lang3.math.NumberUtils;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Greek;
import org.deepsam.common.Text;
import org.deepsam.common.Vectors;
import org.deepsam.jobs.config.Job;
import org.deepsam.simulation.experiment.InitialCondition;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.Layout;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.model.Parameter;

/**
 * An experiment's {@code welfare} block: the share by which consumption in one scenario would have
 * to rise for ever, for agents to like it as much as another.
 *
 * @param value the name of the agents' value
 * @param part that of its part that comes from consumption, which may be the same
 * @param riskAversion a parameter's name, or a number; and so is the discount rate
 */
record Welfare(
    String value,
    String part,
    String distribution,
    String consumption,
    String riskAversion,
    String discount) {
  /** Of the flow of utility. A coarse steady state errs by far less. */
  private static final double MISMATCH = 1e-5;

  static Welfare read(ConfigSettings settings, Economy economy) {
    Map<String, List<Axis>> known = economy.series().shapes();
    BinaryOperator<String> name =
        (key, usual) -> settings.has(key) ? Greek.speltOut(settings.text(key)) : usual;
    String value = name.apply("value", "V");
    BinaryOperator<String> table =
        (key, usual) -> {
          String given = name.apply(key, usual);
          if (!known.containsKey(given)) {
            throw settings.error(
                key,
                "is "
                    + given
                    + ", which the model does not offer. Name another, or add the line \"detail "
                    + given
                    + "\" to the model.");
          }
          if (!known.get(given).equals(known.get(value))) {
            throw settings.error(key, "is " + given + ", whose indices are not those of " + value);
          }
          return given;
        };
    BinaryOperator<String> number =
        (key, usual) -> {
          String given = name.apply(key, usual);
          List<String> parameters = economy.parameters().stream().map(Parameter::name).toList();
          if (!NumberUtils.isParsable(given) && !parameters.contains(given)) {
            throw settings.error(
                key,
                "is "
                    + given
                    + ", which is neither a number nor a parameter. "
                    + Text.suggest(given, parameters));
          }
          return given;
        };
    return new Welfare(
        table.apply("value", value),
        table.apply("consumption-value", value),
        table.apply("distribution", "g"),
        table.apply("consumption", "c"),
        number.apply("risk-aversion", "gamma"),
        number.apply("discount", "rho"));
  }

  /** What is followed to time zero. */
  Layout series(Economy economy) {
    Map<String, List<Axis>> shapes = new LinkedHashMap<>(economy.series().shapes());
    shapes.keySet().retainAll(List.of(value, part));
    return new Layout(shapes);
  }

  /**
   * Utility at some parameters.
   *
   * @param constant what the value holds besides the discounted c^(1 − γ)/(1 − γ)
   */
  record Utility(double riskAversion, double discount, double constant) {
    /** From a gain in value, and the consumption's value before it. */
    double equivalent(double gain, double before) {
      return riskAversion == 1
          ? Math.expm1(discount * gain)
          : Math.pow(1 + gain / (before - constant), 1 / (1 - riskAversion)) - 1;
    }
  }

  /**
   * Refuses a value that is not the discounted utility of consumption, since the formula would then
   * be wrong.
   */
  Utility utility(Job job, double[] parameters) {
    Economy economy = job.economy();
    SteadyState steady = job.steadyStates().require(parameters);
    Map<String, Object> series =
        economy
            .series()
            .split(
                Vectors.concat(
                    steady.observables(),
                    economy.detailsAt(steady, economy.stationary().shares())));
    ToDoubleFunction<String> number =
        name ->
            NumberUtils.isParsable(name)
                ? Double.parseDouble(name)
                : series.get(name) instanceof Double calibrated
                    ? calibrated
                    : economy.bounds().names().contains(name)
                        ? parameters[economy.bounds().names().indexOf(name)]
                        : economy.parameters().stream()
                            .filter(p -> p.name().equals(name))
                            .findFirst()
                            .orElseThrow()
                            .value();
    double gamma = number.applyAsDouble(riskAversion);
    double rho = number.applyAsDouble(discount);
    double[] g = entries(series, distribution);
    double[] c = entries(series, consumption);
    double mass = Arrays.stream(g).sum();
    // In a steady state, ρ·Σ g·V = Σ g·u(c).
    double utility =
        Vectors.dot(
                g,
                Vectors.tabulate(
                    g.length,
                    e -> gamma == 1 ? Math.log(c[e]) : Math.pow(c[e], 1 - gamma) / (1 - gamma)))
            / mass;
    double rest = rho * Vectors.dot(g, entries(series, part)) / mass - utility;
    for (double constant : new double[] {0, gamma == 1 ? 0 : 1 / (gamma - 1)}) {
      if (Math.abs(rest - constant) <= MISMATCH * Math.max(Math.abs(utility), gamma == 1 ? 1 : 0)) {
        return new Utility(gamma, rho, constant / rho);
      }
    }
    throw new BadInputException(
        "welfare: "
            + part
            + " is not the discounted utility of "
            + consumption
            + " with risk aversion "
            + Text.rounded(gamma, 6)
            + " and discount rate "
            + Text.rounded(rho, 6)
            + ". Check welfare.risk-aversion and welfare.discount. If utility has other terms, give"
            + " the model a second value for the utility of consumption alone, and name it as"
            + " welfare.consumption-value.");
  }

  /**
   * The consumption equivalent of the whole population, and then of each cell.
   *
   * @param gains in the {@link #series} at time zero
   * @param before their levels in the other scenario
   */
  double[] equivalents(
      Economy economy, Utility utility, InitialCondition start, double[] gains, double[] before) {
    Layout followed = series(economy);
    double[] gain = entries(followed.split(gains), value);
    double[] level = entries(followed.split(before), part);
    double[] g = entries(economy.series().split(start.seriesAtAnyValues(economy)), distribution);
    double mass = Arrays.stream(g).sum();
    return Vectors.concat(
        new double[] {
          utility.equivalent(Vectors.dot(g, gain) / mass, Vectors.dot(g, level) / mass)
        },
        Vectors.tabulate(g.length, e -> utility.equivalent(gain[e], level[e])));
  }

  private static double[] entries(Map<String, Object> series, String name) {
    Object found = Objects.requireNonNull(series.get(name));
    return found instanceof Double one ? new double[] {one} : (double[]) found;
  }
}
