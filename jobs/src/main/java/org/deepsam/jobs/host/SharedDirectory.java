package org.deepsam.jobs.host;

import java.util.Collections;
import java.util.UUID;
import java.util.concurrent.ExecutionException;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.util.SerializableConfiguration;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Text;
import org.deepsam.simulation.storage.Folder;

/** Checks that the executors see the run directory that the driver sees. */
public final class SharedDirectory {
  private SharedDirectory() {}

  /** A directory on one machine's own disk would lose their work, and vanish with a container. */
  public static void require(Folder directory, Host host) {
    JavaSparkContext spark = host.spark().get();
    String marker = Folder.DRAFT + UUID.randomUUID();
    String location = directory.path().toString();
    SerializableConfiguration hadoop = new SerializableConfiguration(host.hadoop());
    directory.write(marker, new byte[1]);
    try {
      int tasks = spark.defaultParallelism();
      long blind =
          spark
              .parallelize(Collections.nCopies(tasks, marker), tasks)
              .filter(name -> Folder.at(new Path(location), hadoop.value()).read(name).isEmpty())
              .countAsync()
              .get();
      if (blind > 0) {
        throw new BadInputException(
            "--out "
                + directory
                + " is not visible to the executors. Give a Hadoop URI such as hdfs:///runs/ojs, or"
                + " a path on a volume that all machines share.");
      }
    } catch (ExecutionException e) {
      throw new IllegalStateException(
          "the executors could not look at " + directory + ": " + Text.rootMessage(e), e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("interrupted while waiting for executors", e);
    } finally {
      directory.delete(marker);
    }
  }
}
