package org.deepsam.jobs.cli;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.deepsam.common.BadInputException;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.jobs.run.RunDirectory;
import org.deepsam.jobs.stages.SolveSummary;
import org.deepsam.jobs.stages.StoredSolution;
import org.deepsam.simulation.moments.Moment;
import org.deepsam.simulation.moments.MomentParser;
import org.deepsam.simulation.moments.SampleDesign;
import org.deepsam.simulation.moments.Sampling;
import org.deepsam.simulation.simulator.LoadedSolution;
import org.deepsam.simulation.simulator.LocalAccuracy;
import org.deepsam.simulation.simulator.SampleSimulator;
import org.deepsam.simulation.simulator.Simulated;
import org.deepsam.simulation.simulator.SimulationPlan;
import org.deepsam.simulation.simulator.Simulator;
import org.deepsam.simulation.simulator.StepCheck;
import org.deepsam.solver.config.CommaInNumber;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.Names;
import org.deepsam.solver.solve.Engines;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "simulate",
    description = "Simulate moments from a solution, at one point within its bounds.")
final class SimulateCommand extends DirectoryCommand {
  private static final int SHOWN_SAMPLES = 4 * SampleSimulator.USUAL_COUNT;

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
      description = "network (the default), or first-order, which shows what the network adds.")
  String method = "network";

  @Override
  Result execute() {
    if (!List.of("network", "first-order").contains(method)) {
      throw new BadInputException(
          "--method is \"" + method + "\" but must be network or first-order");
    }
    RunDirectory directory = directory();

    StoredSolution stored = directory.latest("solve", StoredSolution.class);
    LoadedSolution trained =
        solution(stored, Engines.forSimulation(stored.engine(), console()::warn));
    boolean current = checkCurrent();
    Economy economy = trained.economy();
    economy.process().requireStationary();
    double[] point = Names.point(economy, assignments(), "--at");
    economy
        .bounds()
        .whyOutside(point)
        .ifPresent(
            why -> {
              throw new BadInputException(
                  "--at: " + why + ", and the solution holds only inside them");
            });
    SolveSummary summary = directory.latestRecord("solve").summary(SolveSummary.class);
    SimulationPlan planned = summary.simulation();
    SampleDesign sample = summary.sample();
    List<Moment> moments =
        wanted.isEmpty()
            ? Moment.standard(economy.observables(), planned.sampling())
            : new MomentParser(economy.observables().entries()).parseAll(wanted, m -> "--moment");
    planned.requireWholeLags(moments, "--moment");
    if (sample != null) {
      sample.sampling().requireWholeLags(moments, "--moment");
    }
    IntStream.range(0, wanted.size())
        .forEach(m -> MomentParser.doubt(wanted.get(m), moments.get(m)).ifPresent(console()::warn));
    LoadedSolution solved = trained;
    SimulationPlan plan;
    if (method.equals("first-order")) {
      solved = LoadedSolution.firstOrder(economy, point, trained.network().engine());
      plan = StepCheck.refine(solved, planned, Collections.singletonList(point));
    } else {
      LocalAccuracy.at(solved, point, planned.seed())
          .ifPresent(accuracy -> accuracy.caveats(moments).forEach(console()::warn));
      plan = StepCheck.refine(solved, planned);
    }
    double[] results =
        sample == null
            ? inLongRun(solved, plan, moments, point)
            : inSamples(solved, sample, moments, point, plan.seed());
    Map<String, Double> values = new LinkedHashMap<>();
    Columns table = new Columns("moment", "value");
    for (Moment moment : moments) {
      double value = results[values.size()];
      values.put(moment.toString(), value);
      table.add(moment, value);
      if (Double.isNaN(value) && !wanted.isEmpty()) {
        console()
            .warn(
                moment
                    + " does not exist here: a series in it is constant, or is not positive and is"
                    + " taken in logs.");
      }
    }
    return new Result(
        new TreeMap<>(Map.of("current", current, "moments", values)), table.toString());
  }

  private double[] inLongRun(
      LoadedSolution solved, SimulationPlan plan, List<Moment> moments, double[] point) {
    plan.caveats(solved).forEach(console()::warn);
    if (!plan.sampling().equals(Sampling.CONTINUOUS)) {
      console()
          .note("the moments are long-run ones, sampled and filtered as the run's targets were");
    }
    Simulated result =
        new Simulator(solved, plan, moments).simulate(Collections.singletonList(point)).get(0);
    if (!result.succeeded()) {
      throw new UntrustedResultException(
          "the simulation failed"
              + solved.economy().bounds().locate(point)
              + ": "
              + result.status());
    }
    return result.moments();
  }

  private double[] inSamples(
      LoadedSolution solved, SampleDesign sample, List<Moment> moments, double[] point, long seed) {
    console()
        .note(
            "the moments are means over "
                + SHOWN_SAMPLES
                + " samples of "
                + sample.periods()
                + " "
                + sample.sampling().periodName()
                + "s, as the sampling block says");
    List<double[]> samples =
        new SampleSimulator(solved, sample, moments).moments(point, SHOWN_SAMPLES, seed);
    warnOfLostSamples(moments, samples);
    return SampleSimulator.mean(samples);
  }

  /** A mean over the samples that happen to have a moment is biased. */
  private void warnOfLostSamples(List<Moment> moments, List<double[]> samples) {
    Map<Long, List<String>> byCount = new TreeMap<>();
    for (int m = 0; m < moments.size(); m++) {
      int moment = m;
      long count = samples.stream().filter(sample -> Double.isFinite(sample[moment])).count();
      if (count > 0 && count < samples.size()) {
        byCount.computeIfAbsent(count, key -> new ArrayList<>()).add(moments.get(m).toString());
      }
    }
    byCount.forEach(
        (count, names) ->
            console()
                .warn(
                    (names.size() > 1 ? "Each of " : "")
                        + String.join(", ", names)
                        + " is a mean over only "
                        + count
                        + " of the "
                        + samples.size()
                        + " samples. In the others it does not exist, or the path left the region"
                        + " where the solution holds."));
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
