package org.deepsam.jobs.host;

import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.deepsam.common.Text;
import org.deepsam.solver.engine.simd.SimdEngine;
import org.jspecify.annotations.Nullable;

/** The Spark context, which starts only when it is first wanted. */
public final class LazySpark implements Supplier<JavaSparkContext>, AutoCloseable {
  private static final String KRYO_REGISTRATOR = "org.nd4j.kryo.Nd4jRegistrator";

  private @Nullable FutureTask<JavaSparkContext> spark;

  private volatile Consumer<String> notes = message -> {};

  /** Where to say that a job is waiting. */
  public void reportTo(Consumer<String> note) {
    notes = note;
  }

  /**
   * Starts Spark on another thread, so that training need not wait for it. Throws if an earlier
   * start has failed.
   */
  public void start() {
    if (starting().isDone()) {
      var unused = get();
    }
  }

  private synchronized FutureTask<JavaSparkContext> starting() {
    if (spark == null) {
      spark =
          new FutureTask<>(
              () -> {
                JavaSparkContext started = new JavaSparkContext(sparkSettings());
                if (!started.isLocal()) {
                  ExecutorWatch.start(started, message -> notes.accept(message));
                }
                return started;
              });
      Thread thread = new Thread(spark, "deepsam-spark");
      thread.setDaemon(true);
      thread.start();
    }
    return spark;
  }

  @Override
  public JavaSparkContext get() {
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
    if (!Deployment.isSubmitted()) {
      settings
          .setIfMissing("spark.master", "local[*]")
          .setIfMissing("spark.ui.enabled", "false")
          // A larger result would go through a socket.
          .setIfMissing("spark.task.maxDirectResultSize", "64m")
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
    if (spark != null && !Deployment.isYarnContainer()) {
      try {
        get().stop();
      } catch (IllegalStateException e) {
        // It never started, and a job that needed it has already said so.
      }
    }
  }
}
