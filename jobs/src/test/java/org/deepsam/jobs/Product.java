package org.deepsam.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.deepsam.simulation.storage.Json;
import org.deepsam.simulation.sweep.ParquetRows;
import org.junit.jupiter.api.Assumptions;

/** Runs the shipped launcher, or any other command, as a user would. */
public final class Product {
  public static final Path HOME = Path.of(System.getProperty("deepsam.home"));

  /** A small estimation that still passes its certificate. */
  public static final String SMALL =
      """
      include "%s"
      grid { workers = 3, firms = 4 }
      free { beta = null, b = null }
      solver.steps = 1200
      sweep.draws = 1200
      """
          .formatted(HOME.resolve("conf/ojs-estimate.conf"));

  private Product() {}

  /** How a command ended. */
  public record Ended(int status, String out, String err) {
    public Ended succeeded() {
      assertThat(status).as(err).isZero();
      return this;
    }

    public JsonNode json() {
      return Json.read(succeeded().out.getBytes(StandardCharsets.UTF_8), JsonNode.class);
    }
  }

  /** A command under way. */
  public static final class Running {
    private final Process process;
    private final Path out;
    private final Path err;

    public Running(ProcessBuilder builder) throws IOException {
      out = Files.createTempFile("deepsam", ".out");
      err = Files.createTempFile("deepsam", ".err");
      process = builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
    }

    public Process process() {
      return process;
    }

    public String errSoFar() throws IOException {
      return Files.readString(err);
    }

    public void awaitUntil(Callable<Boolean> condition) throws Exception {
      long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(5);
      while (!condition.call()) {
        if (!process.isAlive() || System.nanoTime() > deadline) {
          throw new AssertionError("the awaited moment never came:\n" + kill().err);
        }
        Thread.sleep(20);
      }
    }

    public void awaitSaying(String text) throws Exception {
      awaitUntil(() -> errSoFar().contains(text));
    }

    /**
     * Suspends the command for nine tenths of the time. What it does by the clock, such as saving a
     * checkpoint, then comes early in its work, even on a fast machine.
     */
    public void slowDownUntil(Callable<Boolean> condition) throws Exception {
      String pause = "kill -STOP $0; sleep 0.3; kill -CONT $0";
      awaitUntil(
          () -> {
            new ProcessBuilder("sh", "-c", pause, Long.toString(process.pid())).start().waitFor();
            return condition.call();
          });
    }

    public Ended kill() throws Exception {
      List<ProcessHandle> children = process.descendants().toList();
      process.destroyForcibly();
      children.forEach(ProcessHandle::destroyForcibly);
      return end();
    }

    public Ended end() throws Exception {
      if (!process.waitFor(10, TimeUnit.MINUTES)) {
        throw new AssertionError("the command hangs:\n" + kill().err);
      }
      Ended ended = new Ended(process.exitValue(), Files.readString(out), Files.readString(err));
      Files.delete(out);
      Files.delete(err);
      return ended;
    }
  }

  public static ProcessBuilder launcher(Object... arguments) {
    return new ProcessBuilder(
        Stream.concat(Stream.of(HOME.resolve("bin/deepsam")), Arrays.stream(arguments))
            .map(Object::toString)
            .toList());
  }

  public static Ended run(Object... arguments) throws Exception {
    return new Running(launcher(arguments)).end();
  }

  public static JsonNode json(Path file) throws IOException {
    return Json.read(Files.readAllBytes(file), JsonNode.class);
  }

  /** The last column of a long CSV table, by the text before it. */
  public static Map<String, Double> longTable(Path file) throws IOException {
    Map<String, Double> table = new LinkedHashMap<>();
    Files.readAllLines(file).stream()
        .skip(1)
        .filter(line -> !line.endsWith(","))
        .forEach(
            line ->
                table.put(
                    line.substring(0, line.lastIndexOf(',')),
                    Double.parseDouble(line.substring(line.lastIndexOf(',') + 1))));
    return table;
  }

  public static JsonNode stage(Path run, String name) throws IOException {
    return json(run.resolve("run.json")).path("stages").path(name);
  }

  /** The files under a folder whose names match, even while a job is changing it. */
  public static List<Path> find(Path folder, String pattern) {
    File[] entries = Objects.requireNonNullElse(folder.toFile().listFiles(), new File[0]);
    return Arrays.stream(entries)
        .flatMap(
            entry ->
                entry.isDirectory()
                    ? find(entry.toPath(), pattern).stream()
                    : Stream.of(entry.toPath()))
        .filter(file -> file.getFileName().toString().matches(pattern))
        .sorted()
        .toList();
  }

  /**
   * Every row of the latest sweep as text with all its digits, as any Parquet reader would find
   * them.
   */
  public static List<String> rows(Path run) throws IOException {
    List<String> rows = new ArrayList<>();
    for (Path file : find(run.resolve(stage(run, "sweep").path("path").asText()), ".*\\.parquet")) {
      ParquetRows.decode(Files.readAllBytes(file), 0)
          .forEach(
              row ->
                  rows.add(row.draw() + " " + Arrays.toString(row.moments()) + " " + row.status()));
    }
    return rows;
  }

  /** A program that .ci/run installs. A test that needs it is skipped where it is absent. */
  public static Path tool(String name) {
    Path tool = HOME.resolve("target/tools/" + name);
    Assumptions.assumeTrue(Files.isDirectory(tool), "run .ci/run once, which installs " + name);
    return tool;
  }
}
