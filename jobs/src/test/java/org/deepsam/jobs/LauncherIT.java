package org.deepsam.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.deepsam.jobs.Product.Running;
import org.deepsam.simulation.storage.Checksum;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.function.ThrowingConsumer;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The shipped launcher in its own processes: the full job, kills, and awkward surroundings. */
class LauncherIT {
  @TempDir Path folder;

  @Test
  @Tag("slow")
  void thePublishedTargetsGiveTheKnownMinimumWithItsWarnings() throws Exception {
    Product.Ended ended =
        Product.run(
            "estimate", Product.HOME.resolve("conf/ojs-estimate.conf"), "--out", folder, "--json");
    JsonNode estimate = ended.json();
    assertThat(estimate.get("objective").doubleValue()).isLessThan(0.0087);
    assertThat(estimate.at("/identification/rank").asInt()).isEqualTo(4);
    assertThat(estimate.get("parameters").findValuesAsText("atBound"))
        .containsExactly("false", "false", "true", "true", "false");
    assertThat(ended.err())
        .contains("rank is 4 of 5", "c is on its lower bound")
        .doesNotContain("INFO", "SLF4J");
    assertThat(Product.stage(folder, "solve").get("engine").asText()).isEqualTo("simd");
    assertThat(Product.stage(folder, "surrogate").get("heldOutRelativeRmse").doubleValue())
        .isLessThan(1e-3);
    assertThat(Product.rows(folder)).hasSize(10_000);
  }

  @Test
  @Tag("slow")
  void aRunKilledInEveryStageEndsLikeAnUninterruptedOne() throws Throwable {
    Path conf =
        Files.writeString(
            folder.resolve("job.conf"), Product.SMALL + "solver.steps = 12000, sweep.draws = 4000");
    Path whole = folder.resolve("whole");
    Path killed = folder.resolve("killed");
    Running first = new Running(Product.launcher("estimate", conf, "--out", whole));
    first.awaitUntil(() -> Files.exists(whole.resolve("run.json")));
    Product.Ended second = Product.run("estimate", conf, "--out", whole);
    assertThat(second.err()).contains("is in use by another run");
    assertThat(second.status()).isEqualTo(1);
    first.end().succeeded();

    List<ThrowingConsumer<Running>> waits =
        List.of(
            running -> {
              running.awaitSaying("training for");
              running.slowDownUntil(() -> hasWholeCheckpoint(killed));
            },
            running -> running.awaitUntil(() -> Product.find(killed, "part-.*").size() >= 3),
            running -> running.awaitUntil(() -> Product.stage(killed, "sweep").has("path")),
            running -> running.awaitUntil(() -> Product.stage(killed, "surrogate").has("path")));
    StringBuilder said = new StringBuilder();
    for (ThrowingConsumer<Running> wait : waits) {
      Running running = new Running(Product.launcher("estimate", conf, "--out", killed));
      wait.accept(running);
      said.append(running.kill().err());
      assertThat(Product.json(killed.resolve("run.json")).get("status").asText())
          .isEqualTo("running");
    }
    Product.run("estimate", conf, "--out", killed).succeeded();
    assertThat(said).contains("resuming from step", "resuming with");
    assertThat(Product.rows(killed)).hasSize(4000).isEqualTo(Product.rows(whole));
    assertThat(killed.resolve("estimate.json"))
        .hasSameTextualContentAs(whole.resolve("estimate.json"));
  }

  /** A checkpoint's name ends in its checksum. */
  private static boolean hasWholeCheckpoint(Path run) throws IOException {
    for (Path file : Product.find(run, "checkpoint-.*")) {
      if (file.toString().endsWith(Checksum.of(Files.readAllBytes(file)) + ".json")) {
        return true;
      }
    }
    return false;
  }

  @Test
  @Tag("slow")
  void aRunThatIsAskedToStopSaysSo() throws Exception {
    Running running =
        new Running(
            Product.launcher(
                "solve",
                Product.HOME.resolve("conf/ojs.conf"),
                "--out",
                folder,
                "--set",
                "solver.steps=1000000"));
    running.awaitUntil(() -> Files.exists(folder.resolve("run.json")));
    running.process().destroy();
    assertThat(running.end().status()).isNotZero();
    assertThat(Product.json(folder.resolve("run.json")).get("error").asText()).contains("signal");
  }

  @Test
  @Tag("slow")
  void severalJvmsStartOnAnEmptyNativeCacheWithNoWritableHome() throws Exception {
    // Not even root can write beneath a file.
    Path home = Files.writeString(folder.resolve("file"), "").resolve("home");
    Path temporary = Files.createDirectory(folder.resolve("tmp"));
    List<Running> all = new ArrayList<>();
    for (int jvm = 0; jvm < 3; jvm++) {
      ProcessBuilder builder =
          Product.launcher(
              "solve",
              Product.HOME.resolve("conf/ojs.conf"),
              "--out",
              folder.resolve("run" + jvm),
              "--json",
              "--set",
              "grid={workers=2,firms=2}",
              "--set",
              "solver={engine=nd4j,steps=40,tolerance=1}");
      builder.environment().put("HOME", home.toString());
      builder
          .environment()
          .put("DEEPSAM_JAVA_OPTS", "-Duser.home=" + home + " -Djava.io.tmpdir=" + temporary);
      all.add(new Running(builder));
    }
    for (Running running : all) {
      assertThat(running.end().json().get("engine").asText()).isEqualTo("nd4j");
    }
    assertThat(Product.find(temporary, "libnd4jcpu.*")).isNotEmpty();
  }

  /** Java's complaint about a store that does not fit would go to standard output. */
  @Test
  void theStoredClassesAreUsedAndOtherwiseIgnoredQuietly() throws Exception {
    assertThat(version("-verbose:class"))
        .contains("org.deepsam.jobs.Main source: shared objects file");
    assertThat(version("-XX:-UseCompressedOops")).matches("deepsam \\S+\\s*");
  }

  private static String version(String flag) throws Exception {
    ProcessBuilder builder = Product.launcher("--version");
    builder.environment().put("DEEPSAM_JAVA_OPTS", flag);
    return new Running(builder).end().out();
  }

  @Test
  void withoutTheVectorApiItWarnsAndStillWorks() throws Exception {
    ProcessBuilder builder =
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin/java").toString(),
            "-cp",
            Product.HOME
                + "/runtime/target/spark/jars/*:"
                + Product.HOME
                + "/jobs/target/deepsam.jar",
            Main.class.getName(),
            "solve",
            Product.HOME + "/conf/ojs.conf",
            "--out",
            folder.toString(),
            "--json",
            "--set",
            "grid={workers=2,firms=2}",
            "--set",
            "solver.steps=400");
    Product.Ended ended = new Running(builder).end();
    assertThat(ended.json().get("engine").asText()).isEqualTo("reference");
    assertThat(ended.err()).contains("--add-modules=jdk.incubator.vector");
  }

  @Test
  void anotherJdkGetsAPlainMessage() throws Exception {
    Path java =
        Files.writeString(
            Files.createDirectories(folder.resolve("jdk/bin")).resolve("java"),
            "#!/bin/sh\necho 'openjdk version \"11.0.1\" 2025-10-21' >&2\n");
    assertThat(java.toFile().setExecutable(true)).isTrue();
    ProcessBuilder builder = Product.launcher("--version");
    builder.environment().put("JAVA_HOME", folder.resolve("jdk").toString());
    Product.Ended ended = new Running(builder).end();
    assertThat(ended.err()).contains("needs JDK 17").contains("version 11");
    assertThat(ended.status()).isEqualTo(2);
  }

  @Test
  @Tag("slow")
  void nativeLibrariesThatDoNotLoadStopAnEstimationBeforeItsSweep() throws Exception {
    ProcessBuilder builder =
        Product.launcher(
            "estimate",
            Files.writeString(
                folder.resolve("job.conf"), Product.SMALL + "surrogate.training = local"),
            "--out",
            folder.resolve("run"));
    builder.environment().put("DEEPSAM_JAVA_OPTS", "-Dorg.bytedeco.javacpp.platform=linux-ppc64le");
    Product.Ended ended = new Running(builder).end();
    assertThat(ended.err()).contains("native libraries did not load", "glibc 2.27");
    assertThat(Product.find(folder, ".*\\.parquet")).isEmpty();
  }

  /**
   * A search through all the loaded libraries reopens each, and can deadlock with Spark's start.
   */
  @Test
  @EnabledOnOs(OS.LINUX)
  void anEstimationSearchesNoLibrariesForASymbol() throws Exception {
    ProcessBuilder builder =
        Product.launcher(
            "estimate",
            Files.writeString(folder.resolve("job.conf"), Product.SMALL),
            "--out",
            folder.resolve("run"));
    builder.environment().put("LD_DEBUG", "files");
    assertThat(
            new Running(builder)
                .end()
                .succeeded()
                .err()
                .lines()
                .filter(line -> line.contains("opening file=")))
        .anyMatch(line -> line.contains("libopenblas"))
        .noneMatch(line -> line.contains("libjli."));
  }

  @Test
  void sparkThatDoesNotStartStopsTheTraining() throws Exception {
    ProcessBuilder builder =
        Product.launcher(
            "sweep",
            Files.writeString(folder.resolve("job.conf"), Product.SMALL + "solver.steps = 1000000"),
            "--out",
            folder.resolve("run"));
    builder.environment().put("DEEPSAM_JAVA_OPTS", "-Dspark.master=nonsense");
    assertThat(new Running(builder).end().err())
        .contains("Spark did not start", "nonsense")
        .doesNotContain("solve: finished");
  }

  @ParameterizedTest
  @Tag("slow")
  @ValueSource(strings = {"jdk21", "jdk25"})
  void aNewerJdkEstimatesWithNoWarningOfItsOwn(String jdk) throws Exception {
    ProcessBuilder builder =
        Product.launcher(
            "estimate",
            Files.writeString(
                folder.resolve("job.conf"), Product.SMALL + "surrogate.training = spark"),
            "--out",
            folder.resolve("run"),
            "--json");
    builder.environment().put("JAVA_HOME", Product.tool(jdk).toString());
    Product.Ended ended = new Running(builder).end();
    assertThat(ended.json().at("/identification/rank").asInt()).isEqualTo(3);
    assertThat(ended.err()).contains("on simd").doesNotContain("WARNING", "[warning]");
  }

  /** With stored classes, Java 17 would crash. */
  @Test
  void theFlightRecorderCanWatchAJob() throws Exception {
    ProcessBuilder builder =
        Product.launcher("steady-state", Product.HOME.resolve("conf/ojs.conf"));
    builder
        .environment()
        .put("DEEPSAM_JAVA_OPTS", "-XX:StartFlightRecording=filename=" + folder.resolve("job.jfr"));
    builder.environment().put("DEEPSAM_LOG", "error");
    new Running(builder.directory(folder.toFile())).end().succeeded();
    assertThat(folder.resolve("job.jfr")).isNotEmptyFile();
  }

  @Test
  @Tag("slow")
  void theNumberOfCoresChangesNoDigit() throws Exception {
    for (int cores : new int[] {1, 6}) {
      ProcessBuilder builder =
          Product.launcher(
              "estimate",
              Product.HOME.resolve("conf/ojs-estimate.conf"),
              "--out",
              folder.resolve("on" + cores),
              "--set",
              "sweep.draws=5000");
      builder.environment().put("DEEPSAM_MEMORY", "3g");
      builder.environment().put("DEEPSAM_JAVA_OPTS", "-XX:ActiveProcessorCount=" + cores);
      new Running(builder).end().succeeded();
    }
    assertThat(Product.rows(folder.resolve("on6")))
        .hasSize(5000)
        .isEqualTo(Product.rows(folder.resolve("on1")));
    assertThat(folder.resolve("on6/estimate.json"))
        .hasSameTextualContentAs(folder.resolve("on1/estimate.json"));
  }
}
