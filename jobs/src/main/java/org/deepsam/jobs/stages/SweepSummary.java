package org.deepsam.jobs.stages;

import java.util.Map;
import org.deepsam.simulation.sweep.ChunkCommit;
import org.deepsam.simulation.sweep.Failures;
import org.deepsam.simulation.sweep.Sweep;
import org.deepsam.simulation.sweep.SweepTable;
import org.deepsam.solver.network.Solution;

/**
 * What {@code run.json} and the {@code sweep} command say of a sweep.
 *
 * @param failures the number of failed draws by cause
 * @param path of its folder, relative to the run directory
 */
public record SweepSummary(
    String method,
    int draws,
    int failed,
    long driftEvaluations,
    double years,
    int refinement,
    Map<String, Integer> failures,
    String path) {
  public static SweepSummary of(StoredSweep sweep, Solution solution) {
    SweepTable table = sweep.table();
    Failures failures = Sweep.failures(table.commits());
    return new SweepSummary(
        solution.methodName(),
        table.draws(),
        failures.count(),
        table.commits().stream().mapToLong(ChunkCommit::driftEvaluations).sum(),
        table.plan().years(),
        table.plan().refinement(),
        failures.causes(),
        sweep.folder().path());
  }
}
