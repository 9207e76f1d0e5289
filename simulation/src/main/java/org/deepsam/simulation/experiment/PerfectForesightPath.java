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
    SeriesWithoutNetwork series =
        new SeriesWithoutNetwork(economy, state, start.parameters(), plan.series());
    PerfectForesight.TransitionPath path =
        new PerfectForesight(economy, state, start.parameters()).from(start.distribution());
    Horizon horizon = plan.horizon();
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
        throw PathSimulator.failure(Horizon.after(years), fault.get());
      }
    }
    double[][] levels =
        Arrays.stream(dates)
            .mapToObj(years -> series.at(path.valuesAt(years), path.distributionAt(years)))
            .toArray(double[][]::new);
    return new Trajectory(start.levels(), levels, new double[0][], new double[0][][]);
  }
}
