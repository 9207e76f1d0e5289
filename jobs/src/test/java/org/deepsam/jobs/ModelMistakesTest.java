package org.deepsam.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * What people get wrong in a model file. Each gives the right result, or a message that leads to
 * the fix.
 */
class ModelMistakesTest {
  @TempDir Path folder;

  private static String gallery(String name) throws IOException {
    return Files.readString(Product.HOME.resolve("conf/models/" + name + ".model"));
  }

  private Product.Ended run(String command, String model) throws IOException {
    Files.writeString(folder.resolve("m.model"), model);
    Path conf = Files.writeString(folder.resolve("job.conf"), "model = m.model");
    return command.equals("solve")
        ? InProcess.run(command, conf, "--out", folder.resolve("run"))
        : InProcess.run(command, conf, "--json");
  }

  @Test
  void howAFileWasSavedOrPastedDoesNotMatter() throws IOException {
    String clean = gallery("epidemic");
    JsonNode expected = run("steady-state", clean).json();
    for (String variant :
        List.of(
            "\uFEFF" + clean,
            clean.replace("\n", "\r\n"),
            clean.replace('\n', '\r'),
            clean.replace(' ', '\t'),
            clean.replace(' ', '\u00A0'),
            clean.replace("rho", "ρ").replaceFirst("gamma", "γ"),
            clean.replace('-', '−').replace('*', '×'),
            clean.replace("- rho", "\n  - rho"),
            clean.replace("* V\n", "* V;\n"),
            clean.replace("#", "//"),
            clean.strip())) {
      assertThat(run("steady-state", variant).json()).isEqualTo(expected);
    }
  }

  @Test
  void aMessageShowsTheLineWithACaret() throws IOException {
    assertThat(run("check", gallery("search").replace("- f * u", "- f * U")).err())
        .endsWith(
            """
            m.model, line 23, column 29: U is not declared. Did you mean u?
                drift u = s * (1 - u) - f * U
                                            ^
            """);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          krusell-smith | check | parameter rho | paramter rho | Did you mean parameter?
          krusell-smith | check | sum(a * g) | sum(a * g[a]) | g is over [a, l], so it takes 2 indices
          krusell-smith | check | sum(a * g) | sum(a * g[l, a]) | so a belongs here
          krusell-smith | check | value V[a, l] | value V[a] | depends on the index l
          krusell-smith | check | w * l + r | w l + r | Expected an operator such as *
          krusell-smith | check | (1 - alpha) * Y | (1 - alpha * Y | This bracket is not closed
          krusell-smith | check | (1 - alpha) * Y | 1 - alpha) * Y | never opened
          krusell-smith | check | alpha * Y / K | alpha(Y / K) | To multiply, write alpha * (
          krusell-smith | check | rho = 0.05 | rho = 0,05 | Write decimals with a point
          krusell-smith | check | rho = 0.05 | rho = 5% | Write a percentage as a share
          krusell-smith | check | rho = 0.05 | rho = -0.05 | rho must be above 0
          krusell-smith | check | log(c) | ln(c) | Did you mean log?
          krusell-smith | check | K^alpha | K^alpha * w | Y needs w needs Y
          krusell-smith | check | flow V | V | Its equation begins with the word flow
          krusell-smith | check | income - saving | d(V, a)^(-1 / gamma) | only inside upwind
          krusell-smith | check | 30, 61 | 30, 1e9 | from 2 to 50000
          krusell-smith | check | jump l: at rate lambda | exit: at rate lambda | not conserved: near the guess, it falls by 0.4 a year
          krusell-smith | check | 3 states | 300 states | from 1 to 101
          krusell-smith | check | total 1, guess a < 10 | guess (a < 10) / 40 | State that mass
          krusell-smith | check | rate lambda | rate -lambda | cannot be negative
          krusell-smith | check | guess a < 10 | guess a == 0.7 | No entry of a has this value
          krusell-smith | check | sum(c * g) | sum(c[a, 1] * g) | one of its values, first
          krusell-smith | check | move a: | top = z == 3; move a: | No state of z has this value
          krusell-smith | check | move a: | at switch g = g * gini(a, g * exp(next(z))); move a: | cannot depend on next
          krusell-smith | check | move a: | exit: at rate z == z2; move a: | not conserved
          epidemic | check | g[ill] | g[il] | Did you mean ill?
          epidemic | check | -cost, 0] | -cost] | has 2 entries, but h has 3
          lise-robin | check | [[0, 0.08], [0.08, 0]] | [[0.9, 0.1], [0.1, 0.9]] | rates, not probabilities
          lise-robin | check | [[0, 0.08], [0.08, 0]] | "../rates.csv" | in the model's folder or below it
          lise-robin | check | mean(moves - moves[i, l, j], l) | moves | Sum over it, as in sum(…, l)
          search | check | guess 0.15 | '' | S needs a rough guess
          search | check | drift u = s * (1 - u) - f * u | '' | u has no equation
          job-ladder | steady-state | guess y | guess -y | a power of -
          job-ladder | steady-state | guess y | guess -y | (m.model, line 26, column
          search | steady-state | p - b - (r + s + beta * f) * S | 1 + S^2 | in the flow of S (m.model, line 22)
          search | solve | p - b - (r + s + beta * f) * S | (r + s + beta * f) * S - (p - b) | check the signs in the flow
          """)
  void aMistakeIsNamed(String example, String command, String right, String wrong, String advice)
      throws IOException {
    assertThat(gallery(example)).contains(right);
    Product.Ended ended = run(command, gallery(example).replace(right, wrong));
    assertThat(ended.status()).as(ended.err()).isEqualTo(command.equals("check") ? 2 : 1);
    assertThat(ended.err().replace(folder + "/", "")).contains(advice);
  }

  @Test
  void aFilePastALimitIsRefused() throws IOException {
    String search = gallery("search");
    assertThat(run("check", search + "#".repeat(100_000)).err()).contains("100000 characters");
    assertThat(run("check", search + "x = " + "(".repeat(9000) + "1" + ")".repeat(9000)).err())
        .contains("nested more than 50");
    assertThat(run("check", search + "x = 1" + " + u".repeat(20_000)).err())
        .contains("300 operations deep");
    assertThat(run("check", search + "index i = 2000\nindex j = i\nx = i * j").err())
        .contains("more than 1048576 entries");
    assertThat(
            run("check", search + "index i = 1000\nindex j = i\nx = i * j" + " + i * j".repeat(100))
                .err())
        .contains("entries in all");
  }

  /**
   * Deletes, repeats and swaps the gallery's words. Anything but a refusal or a valid job is a
   * fault.
   */
  @Test
  @Timeout(300)
  void noMutationOfTheGalleryCrashes() throws IOException {
    SplittableRandom random = new SplittableRandom(1);
    int refused = 0;
    int trials = 0;
    for (String example : ModelFileTest.starters().toList()) {
      List<String> words =
          Pattern.compile("[\\w.]+|\\S|\\n")
              .matcher(gallery(example).replaceAll("#.*", ""))
              .results()
              .map(MatchResult::group)
              .toList();
      for (int trial = 0; trial < 150; trial++) {
        List<String> mutated = new ArrayList<>(words);
        int at = random.nextInt(words.size());
        String other = words.get(random.nextInt(words.size()));
        switch (trial % 3) {
          case 0 -> mutated.remove(at);
          case 1 -> mutated.add(at, other);
          default -> mutated.set(at, other);
        }
        String model =
            String.join(" ", mutated).replaceAll("([<>=]) =", "$1=").replaceAll("(\\de) - ", "$1-");
        Product.Ended ended = run("check", model);
        assertThat(ended.status()).as(model + ended.err()).isIn(0, 2);
        assertThat(ended.err()).as(model).doesNotContain("Exception", "null");
        refused += ended.status() / 2;
        trials++;
      }
    }
    assertThat(refused).isBetween(trials / 2, trials - 10);
  }
}
