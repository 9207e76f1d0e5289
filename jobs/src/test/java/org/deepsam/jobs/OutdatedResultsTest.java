package org.deepsam.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Results that outlive their inputs say so, and are current again when the inputs return. */
class OutdatedResultsTest {
  private static final String MARK = "caution outdated";
  private static final String MODEL =
      """
      parameter r = 0.05, s = 0.4, b = 0.7, beta = 0.5, mu = 6, c = 0.3
      shock y: sd 0.02, reversion 0.3, 3 states
      value S guess 0.1
      distribution u guess 0.06
      f = mu * mu * (1 - beta) * max(S, 1e-9) / c
      flow S = exp(y) - b - (r + s + beta * f) * S
      drift u = s * (1 - u) - f * u
      observe u
      """;

  @TempDir static Path estimated;
  @TempDir Path folder;
  private Path run;

  @BeforeAll
  static void estimate() throws IOException {
    Files.writeString(estimated.resolve("m.model"), MODEL);
    writeTargets(estimated, 0.06);
    Path job =
        Files.writeString(
            estimated.resolve("job.conf"),
            """
            model = m.model, targets = targets.csv, free.s = [0.3, 0.5]
            sweep.draws = 40, simulation.years = 50, sampling.years = 5
            experiments.plain { years = 1, step = 0.5, paths = 2, path = [{ state = y1 }] }
            experiments.fitted = ${experiments.plain}
            """);
    Path run = estimated.resolve("run");
    InProcess.run("experiment", job, "plain", "--out", run).succeeded();
    InProcess.run("experiment", job, "fitted", "--at", "estimate", "--out", run).succeeded();
    InProcess.run("montecarlo", job, "--replications", 2, "--out", run).succeeded();
  }

  private static void writeTargets(Path folder, double u) throws IOException {
    Files.writeString(folder.resolve("targets.csv"), "moment,value,se\nu," + u + ",0.002\n");
  }

  @BeforeEach
  void copy() throws IOException {
    FileUtils.copyDirectory(estimated.toFile(), folder.toFile());
    run = folder.resolve("run");
    command("solve").succeeded();
    assertThat(outdated()).isEmpty();
  }

  private Product.Ended command(String name, String... more) {
    return InProcess.run(
        Stream.concat(Stream.of(name, folder.resolve("job.conf"), "--out", run), Stream.of(more))
            .toArray());
  }

  private List<String> outdated() throws IOException {
    List<String> names = outdated(Product.json(run.resolve("run.json")));
    assertThat(Files.readString(run.resolve("report.html")).contains(MARK))
        .isEqualTo(!names.isEmpty());
    return names;
  }

  private static List<String> outdated(JsonNode record) {
    List<String> names = new ArrayList<>();
    record.get("results").fieldNames().forEachRemaining(names::add);
    names.removeIf(name -> record.get("results").get(name).get("current").booleanValue());
    assertThat(record.get("current").booleanValue()).isEqualTo(names.isEmpty());
    return names;
  }

  private boolean simulatesCurrent() {
    Product.Ended ended = InProcess.run("simulate", run, "--moment", "u", "--json");
    boolean current = ended.json().get("current").booleanValue();
    assertThat(ended.err().contains("out of date")).isEqualTo(!current);
    return current;
  }

  @Test
  void newDataOutdateOnlyWhatRestsOnTheEstimate() throws IOException {
    writeTargets(folder, 0.062);
    assertThat(outdated(InProcess.run("status", run, "--json").json()))
        .containsExactly("estimate", "experiment-fitted", "montecarlo");
    assertThat(simulatesCurrent()).isTrue();

    assertThat(command("estimate").succeeded().err()).contains("\"montecarlo\" is out of date");
    assertThat(outdated()).containsExactly("experiment-fitted", "montecarlo");
    assertThat(Files.readString(run.resolve("report.html")).split("</h2><aside", -1)).hasSize(3);

    writeTargets(folder, 0.06);
    command("estimate").succeeded();
    assertThat(outdated()).isEmpty();
  }

  @Test
  void anotherSolutionOutdatesEveryOtherResultAndDeletesNothing() throws IOException {
    List<Path> files = Product.find(run, ".*");
    String report = Files.readString(run.resolve("report.html"));
    command("solve", "--set", "parameters.b=0.6").succeeded();
    assertThat(outdated())
        .containsExactly(
            "estimate", "experiment-fitted", "experiment-plain", "montecarlo", "certificate");
    assertThat(Product.json(run.resolve("run.json")).at("/results/estimate/files").toString())
        .contains("estimate.json", "tables/estimates.tex");
    assertThat(Product.find(run, ".*")).containsAll(files);

    command("solve").succeeded();
    assertThat(outdated()).isEmpty();
    assertThat(Files.readString(run.resolve("report.html")).equals(report)).isTrue();
  }

  @Test
  void aChangedExperimentOutdatesItselfAlone() throws IOException {
    command("solve", "--set", "experiments.fitted.years=2").succeeded();
    assertThat(outdated()).containsExactly("experiment-fitted");
  }

  @Test
  void anEditedModelOutdatesItsSolutionUnlessTheEditIsAComment() throws IOException {
    Path model = Files.writeString(folder.resolve("m.model"), MODEL + "# a comment\n");
    assertThat(simulatesCurrent()).isTrue();
    Files.writeString(model, MODEL.replace("0.7", "0.6"));
    assertThat(simulatesCurrent()).isFalse();

    Files.writeString(model, MODEL + "observe nothing\n");
    assertThat(command("solve").status()).isEqualTo(2);
    assertThat(outdated()).contains("solution", "estimate");
    assertThat(simulatesCurrent()).isFalse();
    Path points =
        Files.writeString(
            folder.resolve("p.json"), "[{\"state\": \"y1\", \"distribution\": [0.06]}]");
    assertThat(
            InProcess.run("evaluate", run, "--points", points, "--json")
                .json()
                .at("/0/current")
                .asText())
        .isEqualTo("false");

    Files.writeString(model, MODEL);
    command("solve").succeeded();
    assertThat(simulatesCurrent()).isTrue();
  }

  @Test
  void aMistakeInTheCommandAloneOutdatesNothing() throws IOException {
    assertThat(command("experiment", "absent").status()).isEqualTo(2);
    assertThat(outdated()).isEmpty();
  }

  @Test
  void aResultThatWasPartlyWrittenIsNotCurrent() throws IOException {
    Files.delete(run.resolve("estimate.json"));
    Files.createDirectory(run.resolve("estimate.json"));
    assertThat(command("estimate").status()).isEqualTo(1);
    assertThat(outdated()).containsExactly("estimate");
  }

  @Test
  void aHistoryEntryThatIsCutShortIsNamed() throws IOException {
    Files.writeString(run.resolve("history/000001.json"), "{\"path\": \"esti");
    Product.Ended status = InProcess.run("status", run, "--json");
    assertThat(status.err()).contains("history/000001.json");
    assertThat(status.json().at("/damagedHistory/0").asText()).isEqualTo("history/000001.json");
    assertThat(command("estimate").succeeded().err()).contains("history/000001.json");
  }

  @Test
  void aDirectoryWithoutFingerprintsIsJudgedByItsKeysAndFiles(@TempDir Path old)
      throws IOException {
    FileUtils.copyDirectory(
        Product.HOME.resolve("jobs/src/test/fixtures/format-1-model-file").toFile(), old.toFile());
    Path record = old.resolve("run/run.json");
    InProcess.run("solve", old.resolve("job.conf"), "--out", record.getParent()).succeeded();
    assertThat(outdated(Product.json(record))).isEmpty();
    InProcess.run(
            "solve",
            old.resolve("job.conf"),
            "--out",
            record.getParent(),
            "--set",
            "sweep.draws=50")
        .succeeded();
    assertThat(outdated(Product.json(record))).containsExactly("estimate");
  }
}
