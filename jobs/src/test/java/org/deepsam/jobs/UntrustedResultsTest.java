package org.deepsam.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Small models that are well written, but whose results must be refused. */
class UntrustedResultsTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "flow V = k - 1; drift k = V | a root lies on the boundary of stability",
        "flow V = z - V; drift k = 2e5 * (1 + z - k) | moves too fast to certify",
        "flow V = z - V; drift k = 1 + z - k; require k <= 1.5 | a path failed after 0 years",
        "flow V = z - V; drift k = 1 + z - k; require k <= 1.01 | A simulated path failed",
        "price p guess 0 clears k = 1 + V; flow V = z - V; drift k = p | has no stable solution",
        "price p guess 0 clears p^3 = 0; flow V = z - V; drift k = 1 + z - k | cannot clear the"
            + " markets"
      })
  void theCauseIsNamed(String equations, String message) throws IOException {
    Files.writeString(
        folder.resolve("m.model"),
        """
        shock z: states [low, high], values [-0.1, 0.1], rates [[0, 0.5], [0.5, 0]]
        value V guess 0
        state k guess 1
        observe k
        """
            + equations.replace("; ", "\n"));
    Path job =
        Files.writeString(
            folder.resolve("job.conf"),
            """
            model = m.model
            solver.steps = 200
            experiments.e {
              start.distribution = [2], path = [{ state = high }], years = 1, scenarios { a {}, b.method = first-order }
            }
            """);
    Product.Ended ended = InProcess.run("experiment", job, "e", "--out", folder.resolve("run"));
    assertThat(ended.err()).contains(message);
    assertThat(ended.status()).isEqualTo(1);
  }
}
