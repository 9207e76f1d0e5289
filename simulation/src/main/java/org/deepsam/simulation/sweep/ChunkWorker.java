package org.deepsam.simulation.sweep;

import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.TaskContext;
import org.deepsam.simulation.design.Design;
import org.deepsam.simulation.simulator.LongRun;
import org.deepsam.simulation.simulator.Simulated;
import org.deepsam.simulation.simulator.Simulator;
import org.deepsam.simulation.simulator.Solved;
import org.deepsam.simulation.storage.Folder;
import org.deepsam.simulation.storage.Json;
import org.deepsam.solver.economy.ParameterBounds;

/** Simulates and commits chunks on an executor. Its tasks share one, with its compiled programs. */
final class ChunkWorker {
  private final SweepJob job;
  private final Solved solved;
  private final LongRun simulator;

  ChunkWorker(SweepJob job, Solved solved) {
    this.job = job;
    this.solved = solved;
    simulator = solved.longRun(job.plan(), job.moments());
  }

  ChunkCommit run(int chunk, Configuration hadoop) {
    Folder folder = Folder.at(new Path(job.folder()), hadoop);
    int first = chunk * job.chunkSize();
    List<double[]> points = points(chunk, first, folder);
    Simulator.Results simulated = simulator.simulate(points, job.shortcuts());
    List<Simulated> results = simulated.draws();
    List<SweepRow> rows =
        IntStream.range(0, points.size())
            .mapToObj(
                i ->
                    new SweepRow(
                        (long) first + i,
                        points.get(i),
                        results.get(i).moments(),
                        results.get(i).status()))
            .toList();
    byte[] parquet = ParquetRows.encode(solved.economy().bounds().names(), job.moments(), rows);
    // A task that Spark has given up on must not add a file to a finished table.
    TaskContext.get().killTaskIfInterrupted();
    String file = String.format(Locale.ROOT, "part-%05d-%s.parquet", chunk, UUID.randomUUID());
    ChunkCommit commit =
        new ChunkCommit(
            chunk,
            file,
            folder.write(file, parquet),
            rows.stream().map(Failures::of).reduce(Failures.NONE, Failures::plus),
            simulated.driftEvaluations(),
            solved.engineName());
    folder.child(ChunkCommit.FOLDER).write(commit.name(), Json.bytes(commit));
    return commit;
  }

  private List<double[]> points(int chunk, int first, Folder folder) {
    if (job.design().kind().equals(Design.TABLE)) {
      byte[] staged =
          folder
              .child(SweepJob.DRAWS_FOLDER)
              .read(chunk + ".json")
              .orElseThrow(
                  () -> new IllegalStateException("an executor cannot see the draws in " + folder));
      return List.of(Json.read(staged, double[][].class));
    }
    ParameterBounds bounds = solved.economy().bounds();
    int end = Math.min(job.design().draws(), first + job.chunkSize());
    return job.design().unitPoints(first, end, bounds.size()).stream()
        .map(bounds::fromUnit)
        .toList();
  }
}
