package org.deepsam.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.hadoop.util.VersionInfo;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BadInputTest {
  @TempDir Path folder;

  private void assertRefused(String advice, Object... arguments) {
    Path out = folder.resolve("run");
    Product.Ended ended =
        InProcess.run(
            Stream.concat(Stream.of("estimate", "--out", out), Arrays.stream(arguments)).toArray());
    assertThat(ended.err()).contains(advice).doesNotContain("Exception");
    assertThat(ended.status()).isEqualTo(2);
    assertThat(out).doesNotExist();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "sweep.drawz=5 | Did you mean sweep.draws?",
        "free.kapa=[1,2] | Did you mean free.kappa?",
        "solvr.steps=5 | Did you mean solver?",
        "steps=5 | Did you mean solver.steps?",
        "parameters.beta=1.5 | parameters.beta must be at least 0 and below 1, not 1.5",
        "parameters.kappa=NaN | must be a number",
        "parameters.rho=null | parameters.rho is missing",
        "free.beta=[0.9,0.5] | low below high",
        "free.beta=[0.5,1.2] | free.beta must be at least 0 and below 1",
        "free=null | no parameter is free",
        "sweep.draws=1e9 | at most 10000000",
        "sweep.draws=2.5 | whole number",
        "grid={workers=40,firms=40} | the limit is 625",
        "switching=[[0.9,0.1],[0.1,0.9]] | not probabilities",
        "switching=[[0,1]] | must have 2 rows",
        "solver.riskless=true | turns switching off",
        "solver.engine=cuda | solver.engine is cuda, but",
        "model=labour | Did you mean labor?",
        "targets=absent.csv | there is no file",
        "targets=https://localhost/t.csv | a web address",
        "estimate.weights=optimal | gives no covariance",
        "estimate.weights=optimum | Did you mean optimal?"
      })
  void aBadSettingIsNamed(String setting, String advice) {
    assertRefused(advice, InProcess.conf("ojs-estimate"), "--set", setting);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "UU,0.05 | line 3: unknown moment \"UU\"",
        "mean(V),0.04 | line 3: the moment mean(V) is repeated",
        "U,0 | mean(U) is zero",
        "U, | line 3: the value is missing",
        "U,0,058 | line 3: there are 3 cells under 2 headings",
        "U,five | is not a number",
        "corr(U,V),-80 | at least -1",
        "U,5.8 | Is it in percent?"
      })
  void aBadTargetIsNamed(String row, String advice) throws IOException {
    Path targets =
        Files.writeString(folder.resolve("t.csv"), "moment,value\nV,0.037\n" + row + "\n");
    assertRefused(advice, InProcess.conf("ojs-estimate"), "--set", "targets=" + targets);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "include \"absent.conf\" | there is no file",
        "include \"job.conf\" | includes itself",
        "include \"http://localhost/x.conf\" | a web address",
        "include url(\"http://localhost/x.conf\") | not allowed",
        "seed = 1, sede = 2 | job.conf, line 2: unknown key sede",
        "\"parameters.rho\" = 0.1 | line 2: unknown key parameters.rho. In quotes",
        "parameters.rho = null, \"parameters.rho\" = 0.1 | parameters.rho is missing. In quotes",
        "solver { \"homotopy.xi\" = [1] } | unknown key solver.homotopy.xi. In quotes",
        "grid { | job.conf, line"
      })
  void aBadConfigurationIsNamed(String line, String advice) throws IOException {
    assertRefused(
        advice,
        Files.writeString(
            folder.resolve("job.conf"),
            "include \"" + InProcess.conf("ojs-estimate") + "\"\n" + line + "\n"));
  }

  @Test
  void aFilePastTheLimitIsNotRead() throws IOException {
    assertRefused("limit of 16 MB", Files.write(folder.resolve("huge.conf"), new byte[17 << 20]));
  }

  @Test
  void aNewerOrForeignRunDirectoryIsLeftAlone() throws IOException {
    for (Map.Entry<String, String> record :
        Map.of("{\"format\": 2}", "has format 2", "{\"mine\": 1}", "did not write").entrySet()) {
      Path file = Files.writeString(folder.resolve("run.json"), record.getKey());
      Product.Ended ended = InProcess.run("solve", InProcess.conf("ojs"), "--out", folder);
      assertThat(ended.status()).isEqualTo(2);
      assertThat(ended.err()).contains(record.getValue());
      assertThat(file).hasContent(record.getKey());
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "shimer-smith | free.delta=[0.005,0.3] | must be above 0.02",
        "aiyagari | free.gamma=[0.5,3] | must be above 1"
      })
  void boundsThatLeaveTheModelsDomainAreRefused(String conf, String setting, String message) {
    Product.Ended ended = InProcess.run("check", InProcess.conf(conf), "--set", setting);
    assertThat(ended.status()).isEqualTo(2);
    assertThat(ended.err()).contains(message);
  }

  @Test
  void checkRefusesTheFilesOwnExperimentAndOnlyWarnsOfAnIncludedOne(@TempDir Path place)
      throws IOException {
    Path own =
        Files.writeString(
            place.resolve("own.conf"),
            "include \"" + InProcess.conf("ojs") + "\"\nexperiments.okun.series = [X]");
    Product.Ended refused = InProcess.run("check", own);
    assertThat(refused.status()).isEqualTo(2);
    assertThat(refused.err()).contains("own.conf, line 2");

    Product.Ended warned =
        InProcess.run(
            "check", Files.writeString(place.resolve("outer.conf"), "include \"own.conf\""));
    warned.succeeded();
    assertThat(warned.err()).contains("The experiment okun cannot run");
  }

  @Test
  void aMissingConnectorIsNamed() {
    Product.Ended ended = InProcess.run("status", "s3a://runs/ojs");
    assertThat(ended.err()).contains("hadoop-aws " + VersionInfo.getVersion(), "DEEPSAM_CLASSPATH");
    assertThat(ended.status()).isEqualTo(2);
  }

  @Test
  void submitChecksAJobAndShipsWhatItReads() {
    assertThat(
            InProcess.run(
                    "submit",
                    "--master",
                    "yarn",
                    "estimate",
                    InProcess.conf("ojs"),
                    "--out",
                    "hdfs:///x")
                .err())
        .contains("no parameter is free");
    assertThat(
            InProcess.run(
                    "submit",
                    "--master",
                    "yarn",
                    "--print",
                    "estimate",
                    InProcess.conf("ojs-text"),
                    "--out",
                    "hdfs:///x",
                    "--json")
                .succeeded()
                .out())
        .contains("conf/models/ojs.model", "conf/targets/us-labor.csv")
        .endsWith("--out hdfs:///x --json\n");
  }
}
