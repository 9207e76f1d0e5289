package org.deepsam.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.typesafe.config.Config;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.deepsam.jobs.config.ConfigLoader;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.input.Inputs;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.economy.Names;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Nulls, Greek letters and decimal commas in a job. */
class JobSpellingTest {
  @TempDir Path folder;

  @BeforeEach
  void writeModel() throws IOException {
    Files.writeString(
        folder.resolve("m.model"),
        """
        parameter b = 0.7, β = 0.5
        value S guess 0.1
        distribution u guess 0.06
        flow S = b - S
        drift u = β - u
        observe u, θ = 2 * u
        """);
    Files.writeString(
        folder.resolve("base.conf"),
        "model = m.model\nparameters.beta = 0.1\nfree.x = [0, 1]\nfree.x = null\n");
    Files.writeString(folder.resolve("greek.conf"), "parameters.β = 0.15\n");
  }

  /** A semicolon ends a line. */
  private Job job(String lines, String... overrides) throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("job.conf"),
            "include \"base.conf\"\n" + lines.replace(';', '\n') + "\n");
    Inputs inputs = InProcess.HOST.inputs();
    return Job.read(
        new ConfigSettings(ConfigLoader.load(file.toString(), List.of(overrides), inputs)), inputs);
  }

  @ParameterizedTest
  @ValueSource(strings = {"parameters.gone", "grid.workers", "solver.nothing", "\"a.b\"", "other"})
  void anyKeyMayBeRemoved(String key) throws IOException {
    assertThatThrownBy(() -> job(key + " = 1")).hasMessageContaining("unknown key");
    assertThat(job(key + " = 1", key + "=null").economy().bounds().size()).isZero();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "parameters.β = 0.2 | parameters.b=0.7 | 0.2",
        "parameters.β = 0.2 | parameters.beta=0.3 | 0.3",
        "parameters.beta = 0.2 | parameters.β=0.3 | 0.3",
        "parameters { β = 0.2, beta = 0.4 } | parameters.b=0.7 | 0.4",
        "parameters { beta = 0.4, \"β\" = 0.2 } | parameters.b=0.7 | 0.2",
        "parameters.beta = 0.2;include \"greek.conf\" | parameters.b=0.7 | 0.15",
        "include \"greek.conf\";parameters.beta = 0.2 | parameters.b=0.7 | 0.2",
        "parameters.beta = 0.2 | parameters.β=null | 0.5"
      })
  void theSpellingThatIsSetLastWins(String lines, String override, double beta) throws IOException {
    assertThat(job(lines, override).economy().parameters().get(1).value()).isEqualTo(beta);
  }

  @Test
  void aMisspeltRemovalIsPointedOut() {
    assertThat(
            InProcess.run(
                    "steady-state", folder.resolve("base.conf"), "--set", "parameters.bta=null")
                .succeeded()
                .err())
        .contains("parameters.bta = null leaves parameters.beta set")
        .doesNotContain("free.x");
  }

  @Test
  void eitherSpellingServesWhereverANameDoes() throws IOException {
    assertThat(job("free.β = [0, 1]", "free.beta=null").economy().bounds().size()).isZero();
    Job job =
        job(
            "free.beta = [0, 1];sweep.moments = [\"mean(θ)\"];experiments.e { series = [θ],"
                + " scenarios.β { hold.parameter = β, set.parameters { beta = 1, β = 2 } } }",
            "free.β=[0, 0.8]");
    assertThat(job.economy().bounds().high()).containsExactly(0.8);
    assertThat(job.sweep().moments().get(0).toString()).contains("theta");
    Config experiment = job.config().getConfig("experiments.e");
    assertThat(experiment.getStringList("series")).containsExactly("theta");
    assertThat(experiment.getString("scenarios.β.hold.parameter")).isEqualTo("beta");
    assertThat(experiment.getObject("scenarios.β.set.parameters").unwrapped())
        .isEqualTo(Map.of("beta", 2));
    assertThat(Names.point(job.economy(), Map.of("β", 0.3), "--at")).containsExactly(0.3);
    assertThatThrownBy(() -> Names.point(job.economy(), Map.of("β", 0.3, "beta", 0.4), "--at"))
        .hasMessage("--at gives beta twice");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "parameters.b = 0,5;;# c = 1,5;free.b = [0,1] | line 2: parameters.b cannot be 0,5. Write"
            + " 0.5,",
        "free { b = [0,1] };parameters { b = -1,25, beta = 1 } | line 3: b cannot be -1,25. Write"
            + " -1.25,",
        "sweep.draws = 10,000 # many | line 2: sweep.draws cannot be 10,000. Write 10.000 or"
            + " 10000,",
        "parameters.b = \"0,5\" | line 2: parameters.b must be a number, not \"0,5\". Write 0.5,",
        "parameters.b 0.5;;sweep.draws = 50 | line 2: \"parameters.b 0.5\" is not of the form",
        "free.b = 0.1, 0.9;;sweep.draws = 50 | line 2: \"0.9\" is not of the form"
      })
  void aMistakeIsPutOnItsOwnLine(String lines, String message) {
    assertThatThrownBy(() -> job(lines)).hasMessageContaining(message);
  }

  @ParameterizedTest
  @ValueSource(strings = {"parameters.b=0,5", "parameters={b=0,5}"})
  void aDecimalCommaOnTheCommandLineGetsTheSameAdvice(String override) {
    assertThatThrownBy(() -> job("", override))
        .hasMessageContainingAll("--set parameters", "Write 0.5,");
  }
}
