package org.deepsam.jobs.host;

import java.io.UncheckedIOException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.SparkConf;
import org.apache.spark.deploy.SparkHadoopUtil;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Text;
import org.deepsam.jobs.input.Inputs;
import org.deepsam.jobs.run.RunDirectory;
import org.deepsam.simulation.storage.Folder;
import org.jspecify.annotations.Nullable;

/** What a command works with: the file systems that it can reach, and Spark. */
public final class Host implements AutoCloseable {
  private final LazySpark spark = new LazySpark();
  private @Nullable Configuration hadoop;

  public LazySpark spark() {
    return spark;
  }

  public synchronized Configuration hadoop() {
    if (hadoop == null) {
      hadoop =
          Deployment.isSubmitted()
              ? SparkHadoopUtil.get().newConfiguration(new SparkConf())
              : new Configuration();
    }
    return hadoop;
  }

  public Inputs inputs() {
    List<String> shipped = new ArrayList<>();
    for (String key : List.of("spark.files", "spark.yarn.dist.files")) {
      for (String entry : System.getProperty(key, "").split(",", -1)) {
        if (!entry.isBlank()) {
          // In cluster mode a copy is in the working directory, under its alias if it has one.
          shipped.add(entry.replaceAll(".*[/#]", ""));
          shipped.add(
              URLDecoder.decode(
                  entry.replaceAll("#.*", "").replace("+", "%2B"), StandardCharsets.UTF_8));
        }
      }
    }
    shipped.removeIf(
        location -> location.isBlank() || location.matches("(?i)(https?|s?ftp|spark|local):.*"));
    return new Inputs(hadoop(), shipped);
  }

  public RunDirectory directory(String name, String option) {
    try {
      return new RunDirectory(Folder.at(Inputs.locate(name, null, option), hadoop()));
    } catch (UncheckedIOException | IllegalArgumentException e) {
      throw new BadInputException(option + " " + name + ": " + Text.rootMessage(e), e);
    }
  }

  @Override
  public void close() {
    spark.close();
  }
}
