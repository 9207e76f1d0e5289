package org.deepsam.solver.economy;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Greek;
import org.deepsam.common.Text;
import org.deepsam.solver.model.Parameter;

/** Finds the states and parameters that a user names, or says what was probably meant. */
public final class Names {
  private Names() {}

  /** The configured point with some parameters replaced. The place begins any error message. */
  public static double[] point(Economy economy, Map<String, Double> given, String place) {
    double[] point = economy.configuredPoint();
    List<String> known = economy.parameters().stream().map(Parameter::name).toList();
    Set<String> seen = new HashSet<>();
    given.forEach(
        (written, value) -> {
          String name = known.contains(written) ? written : Greek.speltOut(written);
          if (!seen.add(name)) {
            throw new BadInputException(place + " gives " + name + " twice");
          }
          Parameter parameter =
              economy.parameters().stream()
                  .filter(p -> p.name().equals(name))
                  .findFirst()
                  .orElseThrow(
                      () ->
                          new BadInputException(
                              place
                                  + ": there is no parameter "
                                  + name
                                  + ". "
                                  + Text.suggest(name, known)));
          if (!parameter.allowed().contains(value)) {
            throw new BadInputException(
                place
                    + ": "
                    + name
                    + " must be "
                    + parameter.allowed()
                    + ", not "
                    + Text.exact(value));
          }
          if (economy.bounds().names().contains(name)) {
            point[economy.bounds().names().indexOf(name)] = value;
          } else if (value != parameter.value()) {
            throw new BadInputException(
                place
                    + ": "
                    + name
                    + " is fixed at "
                    + Text.exact(parameter.value())
                    + " in this solution. List it under free, and solve again.");
          }
        });
    return point;
  }

  /** {@code error} is given a sentence of advice if there is no such state. */
  public static int state(Economy economy, String name, Function<String, RuntimeException> error) {
    if (!economy.stateNames().contains(name)) {
      throw error.apply(Text.suggest(name, economy.stateNames()));
    }
    return economy.stateNames().indexOf(name);
  }

  /**
   * The Brownian shocks in standard deviations, from the departures of some from their means. The
   * place begins any error message.
   */
  public static double[] shocks(
      Economy economy, Map<String, Double> given, double[] parameters, String place) {
    List<String> names = economy.diffusion().shockNames();
    double[] sizes = economy.diffusion().sizes(parameters);
    double[] shocks = new double[names.size()];
    given.forEach(
        (written, value) -> {
          int k = names.indexOf(names.contains(written) ? written : Greek.speltOut(written));
          if (k < 0) {
            throw new BadInputException(
                place
                    + ": there is no Brownian shock "
                    + written
                    + ". "
                    + Text.suggest(written, names));
          }
          if (sizes[k] == 0 && value != 0) {
            throw new BadInputException(
                place
                    + ": "
                    + written
                    + " cannot move, because its sd is 0. Give it one above zero.");
          }
          shocks[k] = value == 0 ? 0 : value / sizes[k];
        });
    return shocks;
  }
}
