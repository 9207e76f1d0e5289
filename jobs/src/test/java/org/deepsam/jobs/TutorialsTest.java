package org.deepsam.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Follows each tutorial as a reader would, by the fenced blocks of its page.
 *
 * <ul>
 *   <li>A {@code console} block is a command and some lines of its output, which must appear. In
 *       them, "…" stands for any text.
 *   <li>A {@code diff FILE} block edits that file for the next command only.
 *   <li>Any other block that names a file must be that file's text.
 * </ul>
 */
@Tag("slow")
class TutorialsTest {
  private static final Pattern BLOCK = Pattern.compile("(?ms)^```(\\w+) ?(\\S*)\n(.*?)^```");
  private static final String NUMBER = "(-?\\d+(?:\\.\\d+)?(?:e-?\\d+)?)";

  /** A number that is cut short by "…" is compared as text. */
  private static final Pattern VARIABLE = Pattern.compile("…|" + NUMBER + "(?![\\d.]*…)");

  /** Training on a processor with another vector width changes the later digits. */
  private static final double TOLERANCE = 0.02;

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"impulse-responses", "estimate-from-data", "write-a-model", "likelihood"})
  void thePageShowsWhatItsCommandsPrint(String page) throws IOException {
    List<MatchResult> blocks = blocks("docs/tutorials/" + page + ".md");
    assertThat(blocks).anyMatch(block -> block.group(1).equals("console"));
    restoreFiles();
    for (MatchResult block : blocks) {
      String file = block.group(2);
      String text = block.group(3);
      if (block.group(1).equals("console")) {
        follow(text.lines().toList());
        restoreFiles();
      } else if (block.group(1).equals("diff")) {
        edit(folder.resolve(file), text);
      } else if (!file.isEmpty()) {
        assertThat(folder.resolve(file)).hasContent(text);
      }
    }
  }

  @Test
  void theReadmesModelHasASteadyState() throws IOException {
    String model =
        blocks("README.md").stream()
            .filter(block -> block.group(1).equals("model"))
            .findFirst()
            .orElseThrow()
            .group(3);
    Files.writeString(folder.resolve("readme.model"), model);
    Path job = Files.writeString(folder.resolve("readme.conf"), "model = readme.model");
    assertThat(InProcess.run("steady-state", job).succeeded().err()).doesNotContain("warning");
  }

  private static List<MatchResult> blocks(String page) throws IOException {
    return BLOCK.matcher(Files.readString(Product.HOME.resolve(page))).results().toList();
  }

  private void restoreFiles() throws IOException {
    FileUtils.copyDirectory(Product.HOME.resolve("conf").toFile(), folder.resolve("conf").toFile());
  }

  private static void edit(Path file, String diff) throws IOException {
    String before = Files.readString(file);
    assertThat(before).contains(side(diff, "-"));
    Files.writeString(file, before.replace(side(diff, "-"), side(diff, "+")));
  }

  private static String side(String diff, String sign) {
    return diff.lines()
        .filter(line -> line.startsWith(sign))
        .map(line -> line.substring(1))
        .collect(Collectors.joining("\n"));
  }

  private void follow(List<String> transcript) throws IOException {
    List<String> quoted = transcript.subList(1, transcript.size());
    boolean fails = quoted.stream().anyMatch(line -> line.startsWith("error:"));
    String output = run(transcript.get(0), fails).replace(folder + "/", "");
    for (String line : quoted) {
      assertThat(output.lines())
          .as("%s%nshould print%n%s", transcript.get(0), line)
          .anyMatch(printed -> agree(line, printed));
    }
  }

  private String run(String command, boolean fails) throws IOException {
    List<String> words =
        Arrays.stream(command.split(" "))
            .map(word -> word.matches("(conf|runs)/.*") ? folder.resolve(word).toString() : word)
            .toList();
    if (List.of("cat", "grep").contains(words.get(1))) {
      return Files.readString(Path.of(words.get(words.size() - 1)));
    }
    assertThat(words).startsWith("$", "bin/deepsam");
    Product.Ended ended = InProcess.run(words.subList(2, words.size()).toArray());
    assertThat(ended.status() != 0).as("%s%n%s", command, ended.err()).isEqualTo(fails);
    return ended.err() + ended.out();
  }

  /** Whether the words are the same and the numbers are close, whatever the spacing. */
  private static boolean agree(String quoted, String printed) {
    String line = quoted.strip().replaceAll(" +", " ");
    String pattern =
        "\\Q"
            + VARIABLE
                .matcher(line)
                .replaceAll(
                    found ->
                        Matcher.quoteReplacement(
                            "\\E" + (found.group(1) == null ? ".*" : NUMBER) + "\\Q"));
    Matcher match = Pattern.compile(pattern).matcher(printed.strip().replaceAll(" +", " "));
    double[] expected =
        VARIABLE
            .matcher(line)
            .results()
            .filter(found -> found.group(1) != null)
            .mapToDouble(found -> Double.parseDouble(found.group()))
            .toArray();
    return match.matches()
        && IntStream.range(0, expected.length)
            .allMatch(n -> close(expected[n], Double.parseDouble(match.group(n + 1))));
  }

  private static boolean close(double quoted, double printed) {
    return Math.abs(quoted - printed) <= TOLERANCE * Math.abs(quoted);
  }
}
