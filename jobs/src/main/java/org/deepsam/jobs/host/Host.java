package org.deepsam.jobs.host;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.jar.JarFile;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.deploy.SparkHadoopUtil;
import org.deepsam.jobs.input.Inputs;
import org.deepsam.jobs.run.RunDirectory;
import org.deepsam.simulation.storage.Folder;
import org.deepsam.solver.BadInputException;
import org.deepsam.solver.Text;
import org.deepsam.solver.engine.simd.SimdEngine;
import org.jspecify.annotations.Nullable;

/** The process's surroundings. Spark starts only when it is first wanted. */
public final class Host implements AutoCloseable {
  private static final String DEPLOY_MODE = "spark.submit.deployMode";
  private static final String KRYO_REGISTRATOR = "org.nd4j.kryo.Nd4jRegistrator";

  private @Nullable Configuration hadoop;
  private @Nullable FutureTask<JavaSparkContext> spark;

  /** Whether spark-submit, or YARN's application master, started this process. */
  public static boolean isSubmitted() {
    return System.getProperty(DEPLOY_MODE) != null;
  }

  /** Whether the driver is in a YARN container, whose files vanish with it. */
  public static boolean isYarnContainer() {
    return "cluster".equals(System.getProperty(DEPLOY_MODE))
        && "yarn".equals(System.getProperty("spark.master"));
  }

  public synchronized Configuration hadoop() {
    if (hadoop == null) {
      hadoop =
          isSubmitted()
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

  /**
   * Puts users' models where {@code ServiceLoader} looks, for this thread and those that it starts.
   */
  public void addJars(List<File> jars) {
    if (jars.isEmpty()) {
      return;
    }
    if (isSubmitted()) {
      throw new BadInputException(
          "under spark-submit, put --jars before deepsam's jar, so that Spark ships them to the"
              + " executors");
    }
    List<URL> urls = new ArrayList<>();
    for (File jar : jars) {
      try {
        new JarFile(jar).close();
        urls.add(jar.toURI().toURL());
      } catch (IOException e) {
        throw new BadInputException(
            "--jars: " + jar + (jar.exists() ? " is not a jar" : " does not exist"), e);
      }
    }
    Thread.currentThread()
        .setContextClassLoader(
            new URLClassLoader(urls.toArray(URL[]::new), Host.class.getClassLoader()));
  }

  /** Starts Spark on another thread, so that training need not wait for it. */
  public void startSpark() {
    var unused = starting();
  }

  private synchronized FutureTask<JavaSparkContext> starting() {
    if (spark == null) {
      spark = new FutureTask<>(() -> new JavaSparkContext(sparkSettings()));
      inBackground("deepsam-spark", spark);
    }
    return spark;
  }

  public static void inBackground(String name, FutureTask<?> task) {
    Thread thread = new Thread(task, name);
    thread.setDaemon(true);
    thread.start();
  }

  public JavaSparkContext spark() {
    try {
      return starting().get();
    } catch (ExecutionException e) {
      throw new IllegalStateException("Spark did not start: " + Text.rootMessage(e), e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("interrupted while Spark was starting", e);
    }
  }

  private static SparkConf sparkSettings() {
    SparkConf settings =
        new SparkConf()
            .setIfMissing("spark.app.name", "deepsam")
            .setIfMissing("spark.ui.showConsoleProgress", "false");
    // A second copy of a chunk would be wasted, and could land after the table is complete.
    settings.set("spark.speculation", "false");
    if (!isSubmitted()) {
      settings
          .setIfMissing("spark.master", "local[*]")
          .setIfMissing("spark.ui.enabled", "false")
          .setIfMissing("spark.driver.host", "127.0.0.1")
          .setIfMissing("spark.driver.bindAddress", "127.0.0.1")
          // A laptop that sleeps must not lose its only executor.
          .setIfMissing("spark.network.timeout", "10000000s")
          .setIfMissing("spark.executor.heartbeatInterval", "1000000s");
    }
    append(settings, "spark.executor.extraJavaOptions", " ", SimdEngine.FLAG);
    if (settings.get("spark.serializer", "").contains("Kryo")) {
      append(settings, "spark.kryo.registrator", ",", KRYO_REGISTRATOR);
    }
    return settings;
  }

  private static void append(SparkConf settings, String key, String separator, String value) {
    String present = settings.get(key, "");
    if (!present.contains(value)) {
      settings.set(key, present.isEmpty() ? value : present + separator + value);
    }
  }

  /**
   * Stops Spark, except on YARN, where the application master does so after recording the outcome.
   */
  @Override
  public void close() {
    if (spark != null && !isYarnContainer()) {
      try {
        spark().stop();
      } catch (IllegalStateException e) {
        // It never started, and a job that needed it has already said so.
      }
    }
  }
}
