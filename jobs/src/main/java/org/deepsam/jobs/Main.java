package org.deepsam.jobs;

import java.io.PrintStream;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.core.config.Configurator;
import org.apache.spark.SparkUserAppException;
import org.deepsam.jobs.cli.Deepsam;
import org.deepsam.jobs.host.Deployment;
import org.deepsam.jobs.host.Host;

/** The main class, for the launcher and for spark-submit. */
public final class Main {
  private static final String LOG_SETTINGS = "log4j2.configurationFile";

  private Main() {}

  public static void main(String[] arguments) throws SparkUserAppException {
    quietenLibraries();
    int status;
    try (Host host = new Host()) {
      if (Deployment.isYarnContainer()) {
        // YARN fails an application that is slow to start Spark, or never does.
        var unused = host.spark().get();
      }
      status = Deepsam.run(host, writer(System.out), writer(System.err), arguments);
    }
    if (!Deployment.isYarnContainer()) {
      System.exit(status);
    }
    // An application master must end the process itself, or YARN records a failure.
    if (status != 0) {
      throw new SparkUserAppException(status);
    }
  }

  static PrintWriter writer(PrintStream stream) {
    return new PrintWriter(stream, true, StandardCharsets.UTF_8);
  }

  static void quietenLibraries() {
    if (Deployment.isSubmitted()) {
      Configurator.setRootLevel(Level.toLevel(System.getenv("DEEPSAM_LOG"), Level.ERROR));
      System.getProperties()
          .putIfAbsent(
              "spark.log.level", Level.toLevel(System.getenv("DEEPSAM_LOG"), Level.ERROR).name());
    } else {
      if (System.getenv("DEEPSAM_LOG") == null && System.getProperty(LOG_SETTINGS) == null) {
        // Log4j would take a tenth of a small job's time to start, and then say nothing.
        System.getProperties()
            .putIfAbsent("slf4j.provider", "org.slf4j.helpers.NOP_FallbackServiceProvider");
        System.getProperties().putIfAbsent("slf4j.internal.verbosity", "WARN");
      }
      System.getProperties().putIfAbsent(LOG_SETTINGS, "classpath:deepsam-log4j2.properties");
    }
    java.util.logging.LogManager.getLogManager().reset();
  }
}
