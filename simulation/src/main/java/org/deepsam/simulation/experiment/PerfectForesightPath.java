package org.deepsam.simulation.experiment;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.DoubleStream;
import org.deepsam.common.Vectors;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.firstorder.PerfectForesight;
import org.deepsam.solver.network.Fault;

/** A scenario in which one state lasts for ever, followed with no network. */
public final class PerfectForesightPath {
  private PerfectForesightPath() {}

  public static Trajectory of(Economy economy, ScenarioPlan plan, InitialCondition start) {
    int state = plan.shocks().first();
    double[] parameters = start.parameters();
    SeriesWithoutNetwork series =
        new SeriesWithoutNetwork(economy, state, parameters, plan.series());
    PerfectForesight solver = new PerfectForesight(economy, state, parameters);
    Horizon horizon = plan.horizon();
    int lastSurprise = Math.min(plan.motions().lastSurprise(), horizon.steps());
    double[][] levels = new double[horizon.steps() + 1][];
    double[] cells = start.distribution();
    // After each surprise, agents foresee a new path.
    for (int from = 0; from <= lastSurprise; from++) {
      PerfectForesight.TransitionPath path =
          solver.from(plan.motions().struck(economy, parameters, cells, from));
      Horizon followed =
          new Horizon(from < lastSurprise ? 1 : horizon.steps() - from, horizon.step());
      requireFeasible(series, path, followed, horizon.yearsAt(from));
      for (int date = 0; date <= followed.steps(); date++) {
        double years = followed.yearsAt(date);
        cells = path.distributionAt(years);
        levels[from + date] = series.at(path.valuesAt(years), cells);
      }
    }
    return new Trajectory(start.levels(), levels, new double[0][], new double[0][][], false);
  }

  private static void requireFeasible(
      SeriesWithoutNetwork series,
      PerfectForesight.TransitionPath path,
      Horizon horizon,
      double yearsBefore) {
    double[] dates = Vectors.tabulate(horizon.steps() + 1, horizon::yearsAt);
    // The path's own times are checked too, so that no fault hides between two dates.
    for (double years :
        DoubleStream.concat(
                Arrays.stream(dates), Arrays.stream(path.years()).filter(horizon::outlasts))
            .sorted()
            .toArray()) {
      // Off its conserved totals, the path would follow the solver's pull back to them.
      Optional<Fault> fault = series.fault(path.valuesAt(years), path.distributionAt(years));
      if (fault.isPresent()) {
        throw PathSimulator.failure(Horizon.after(yearsBefore + years), fault.get());
      }
    }
  }
}
