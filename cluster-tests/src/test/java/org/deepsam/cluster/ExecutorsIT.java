package org.deepsam.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.deepsam.jobs.Product;
import org.deepsam.jobs.ReferenceSeries;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Client mode, with executors in JVMs of their own. */
@Tag("slow")
class ExecutorsIT {
  @TempDir Path folder;

  @Test
  void kryoAndALostExecutorChangeNoRow() throws Exception {
    Path conf =
        Files.writeString(
            folder.resolve("job.conf"),
            Product.SMALL + "sweep.draws = 2500, surrogate.training = spark");
    Path embedded = folder.resolve("embedded");
    Product.run("sweep", conf, "--out", embedded).succeeded();

    Path run = folder.resolve("run");
    Product.Running running =
        new Product.Running(
            SparkSubmit.of(
                folder,
                List.of(
                    "--master local-cluster[2,1,1024]",
                    "--conf spark.serializer=org.apache.spark.serializer.KryoSerializer",
                    "--conf spark.ui.enabled=false"),
                SparkSubmit.JAR,
                "estimate",
                conf,
                "--out",
                run,
                "--json"));
    running.awaitUntil(() -> Product.find(run, "part-.*").size() >= 2);
    ProcessHandle executor =
        running
            .process()
            .children()
            .filter(child -> child.info().command().orElse("").endsWith("java"))
            .findFirst()
            .orElseThrow();
    assertThat(executor.destroyForcibly()).isTrue();
    assertThat(Product.find(run, "_sweep.json")).isEmpty();

    assertThat(running.end().json().at("/identification/rank").asInt()).isEqualTo(3);
    assertThat(Product.stage(run, "surrogate").get("training").asText()).isEqualTo("spark");
    assertThat(Product.stage(run, "surrogate").get("heldOutRelativeRmse").doubleValue())
        .isLessThan(1e-3);
    assertThat(Product.rows(run)).hasSize(2500).isEqualTo(Product.rows(embedded));
  }

  @Test
  void theSameJarEstimatesOnSpark4() throws Exception {
    Path conf =
        Files.writeString(folder.resolve("job.conf"), Product.SMALL + "surrogate.training = spark");
    JsonNode estimate =
        new Product.Running(
                SparkSubmit.of(
                    SparkSubmit.SPARK_4,
                    folder,
                    List.of("--master local-cluster[1,2,1024]", "--conf spark.ui.enabled=false"),
                    SparkSubmit.JAR,
                    "estimate",
                    conf,
                    "--out",
                    folder.resolve("run"),
                    "--json"))
            .end()
            .json();
    assertThat(estimate.at("/identification/rank").asInt()).isEqualTo(3);
    assertThat(
            Product.stage(folder.resolve("run"), "surrogate")
                .get("heldOutRelativeRmse")
                .doubleValue())
        .isLessThan(1e-2);
  }

  @Test
  void executorsGiveTheSameDrawsOfAPosterior() throws Exception {
    Path conf =
        ReferenceSeries.job(
            folder,
            "search",
            1,
            "estimate.method = likelihood, data.to = 2005-12, free { sd_y = [0.01, 0.025], mu = [6,"
                + " 8] }");
    String table =
        Product.run("estimate", conf, "--out", folder.resolve("embedded"), "--json")
            .json()
            .get("table")
            .asText();
    new Product.Running(
            SparkSubmit.of(
                folder,
                List.of("--master local-cluster[2,1,1024]", "--conf spark.ui.enabled=false"),
                SparkSubmit.JAR,
                "estimate",
                conf,
                "--out",
                folder.resolve("run")))
        .end()
        .succeeded();
    Path stored = Path.of(table).resolveSibling("posterior.json");
    JsonNode draws = Product.json(folder.resolve("run").resolve(stored)).get("draws");
    assertThat(draws.get("weights").size()).isGreaterThan(400);
    assertThat(draws)
        .isEqualTo(Product.json(folder.resolve("embedded").resolve(stored)).get("draws"));
  }

  @Test
  void aPlugInReachesTheExecutorsThroughSparksJars() throws Exception {
    Path example = Product.HOME.resolve("examples/lise-robin");
    Path run = folder.resolve("run");
    JsonNode summary =
        new Product.Running(
                SparkSubmit.of(
                    folder,
                    List.of(
                        "--master local-cluster[1,2,1024]",
                        "--jars " + example.resolve("target/lise-robin.jar"),
                        "--conf spark.ui.enabled=false"),
                    SparkSubmit.JAR,
                    "sweep",
                    example.resolve("lise-robin.conf"),
                    "--out",
                    run,
                    "--json"))
            .end()
            .json();
    assertThat(summary.get("failed").asInt()).isZero();
    assertThat(Product.rows(run)).hasSize(500);
  }

  @Test
  void badInputExitsWithTwoAndIsRecorded() throws Exception {
    Path run = folder.resolve("run");
    assertThat(
            new Product.Running(
                    SparkSubmit.of(
                        folder,
                        List.of("--master local[1]"),
                        SparkSubmit.JAR,
                        "solve",
                        "absent.conf",
                        "--out",
                        run))
                .end()
                .status())
        .isEqualTo(2);
    assertThat(Product.json(run.resolve("run.json")).get("status").asText()).isEqualTo("failed");
  }

  @Test
  void aJobThatGetsNoExecutorSaysSoAndEnds() throws Exception {
    Product.Ended ended =
        new Product.Running(
                SparkSubmit.of(
                    folder,
                    List.of(
                        "--master local-cluster[1,1,1024]",
                        "--conf spark.executor.cores=4",
                        "--conf spark.deepsam.executorTimeout=4s",
                        "--conf spark.ui.enabled=false"),
                    SparkSubmit.JAR,
                    "sweep",
                    Files.writeString(folder.resolve("job.conf"), Product.SMALL),
                    "--out",
                    folder.resolve("run")))
            .end();
    assertThat(ended.err())
        .contains("waiting for executors", "no executor in 4 s")
        .doesNotContain("training");
    assertThat(ended.status()).isEqualTo(1);
  }

  /** Each process has its own working directory, so this path is another folder on an executor. */
  @Test
  void aDirectoryThatTheExecutorsCannotSeeIsRefusedBeforeTraining() throws Exception {
    Product.Ended ended =
        new Product.Running(
                SparkSubmit.of(
                    folder,
                    List.of("--master local-cluster[1,1,1024]", "--conf spark.ui.enabled=false"),
                    SparkSubmit.JAR,
                    "sweep",
                    Files.writeString(folder.resolve("job.conf"), Product.SMALL),
                    "--out",
                    "/proc/self/cwd/run"))
            .end();
    assertThat(ended.err()).contains("is not visible to the executors").doesNotContain("training");
    assertThat(Product.json(folder.resolve("run/run.json")).get("exitStatus").intValue())
        .isEqualTo(2);
  }
}
