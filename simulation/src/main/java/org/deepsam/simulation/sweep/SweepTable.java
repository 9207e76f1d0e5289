package org.deepsam.simulation.sweep;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyOrder;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.util.SerializableConfiguration;
import org.deepsam.simulation.moments.Moment;
import org.deepsam.simulation.simulator.Simulated;
import org.deepsam.simulation.simulator.SimulationPlan;
import org.deepsam.simulation.storage.Folder;

/** A finished sweep: its moments, the plan that made them, and a commit for each file. */
@JsonPropertyOrder({"draws", "plan", "moments", "receipts"})
public record SweepTable(
    int draws,
    SimulationPlan plan,
    List<Moment> moments,
    @JsonProperty("receipts") List<ChunkCommit> commits) {
  /** Whether each moment is a column, or a ratio of two. */
  public boolean covers(List<Moment> wanted) {
    return hasColumns(Moment.statistics(wanted).map(Moment::of).toList());
  }

  public boolean hasColumns(List<Moment> wanted) {
    return moments.stream()
        .map(Moment::key)
        .toList()
        .containsAll(wanted.stream().map(Moment::key).toList());
  }

  /**
   * Whether each file matches its checksum, and no other file would be read as part of the table.
   */
  public boolean isIntact(Folder folder) {
    return folder.list().stream().filter(name -> name.endsWith(".parquet")).count()
            == commits.size()
        && commits.stream()
            .allMatch(commit -> folder.readVerified(commit.file(), commit.checksum()).isPresent());
  }

  /**
   * The draws that succeeded. Executors read the files in order, and check each against its
   * checksum.
   */
  public JavaRDD<SweepRow> rows(
      JavaSparkContext spark, Folder folder, int parameters, int partitions) {
    Broadcast<SerializableConfiguration> files = spark.broadcast(folder.settings());
    String location = folder.path().toString();
    List<String[]> parts =
        commits.stream().map(commit -> new String[] {commit.file(), commit.checksum()}).toList();
    return spark
        .parallelize(parts, Math.min(partitions, parts.size()))
        .flatMap(
            part ->
                ParquetRows.decode(
                        Folder.at(new Path(location), files.value().value())
                            .readVerified(part[0], part[1])
                            .orElseThrow(
                                () ->
                                    new IllegalStateException(
                                        part[0]
                                            + " in "
                                            + location
                                            + " is damaged; run the command again")),
                        parameters)
                    .iterator())
        .filter(row -> row.status().equals(Simulated.OK));
  }
}
