package org.deepsam.jobs.cli;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.deepsam.common.BadInputException;
import org.deepsam.jobs.session.PointSimulation;
import org.deepsam.solver.config.CommaInNumber;
import org.deepsam.solver.network.Solution;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "simulate",
    description = "Simulate moments from a solution, at one point within its bounds.")
final class SimulateCommand extends DirectoryCommand {
  @Option(
      names = "--at",
      paramLabel = "NAME=VALUE",
      description = "A free parameter's value; the others keep their configured ones. May repeat.")
  List<String> at = new ArrayList<>();

  @Option(
      names = "--moment",
      paramLabel = "M",
      description =
          "A moment, such as 'sd(log U)' or 'corr(U,V)'. May repeat. The default is what a sweep"
              + " records.")
  List<String> wanted = new ArrayList<>();

  @Option(
      names = "--method",
      paramLabel = "METHOD",
      description =
          "network, first-order or linear. The default is the run's own, and the others show what"
              + " the network adds.")
  @Nullable String method;

  @Override
  Result execute() {
    if (method != null
        && !List.of(Solution.NETWORK, Solution.FIRST_ORDER, Solution.LINEAR).contains(method)) {
      throw new BadInputException(
          "--method is \"" + method + "\" but must be network, first-order or linear");
    }
    PointSimulation.Moments simulated = finished().simulate(assignments(), wanted, method);
    console().note("the method is " + simulated.method());
    Columns table = new Columns("moment", "value", "simulation error");
    simulated
        .moments()
        .forEach((name, value) -> table.add(name, value, simulated.simulationErrors().get(name)));
    return new Result(simulated, table.toString());
  }

  private Map<String, Double> assignments() {
    Map<String, Double> values = new LinkedHashMap<>();
    for (String assignment : at) {
      String[] parts = assignment.split("=", 2);
      try {
        if (values.put(
                parts[0].strip(),
                new BigDecimal(parts.length < 2 ? "" : parts[1].strip()).doubleValue())
            != null) {
          throw new BadInputException("--at gives " + parts[0] + " twice");
        }
      } catch (NumberFormatException e) {
        throw new BadInputException(
            "--at takes NAME=NUMBER, not \""
                + assignment
                + "\""
                + CommaInNumber.advice(parts[parts.length - 1].strip()),
            e);
      }
    }
    return values;
  }
}
