package org.deepsam.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Keeps the manual's links, quoted messages and class names in step with what they point to. */
class ManualTest {
  private static final Path DOCS = Product.HOME.resolve("docs");

  /** The product's source by class name, with string literals that a plus joins made into one. */
  private static final Map<String, String> SOURCES = new HashMap<>();

  @BeforeAll
  static void readSources() throws IOException {
    for (String module :
        List.of("common", "data", "solver", "language", "simulation", "surrogate", "jobs")) {
      for (Path file : Product.find(Product.HOME.resolve(module + "/src/main"), ".*\\.java")) {
        SOURCES.merge(
            StringUtils.removeEnd(file.getFileName().toString(), ".java"),
            Files.readString(file).replaceAll("\"\\s*\\+\\s*\"", ""),
            String::concat);
      }
    }
  }

  @Test
  void everyQuotedMessageIsInTheSource() throws IOException {
    String said =
        Files.readString(Product.HOME.resolve("bin/deepsam"))
            + String.join("\n", SOURCES.values()).replaceAll("(?m)^\\s*(/\\*|\\*|//).*", "");
    List<String> fragments =
        Files.readString(DOCS.resolve("troubleshooting.md"))
            .lines()
            .filter(line -> line.startsWith("| `"))
            .flatMap(row -> matches("`([^`]+)`", row.split("\\|", -1)[1]))
            .flatMap(message -> Arrays.stream(message.split("…", -1)))
            .map(String::strip)
            .toList();
    assertThat(fragments).isNotEmpty().filteredOn(fragment -> !said.contains(fragment)).isEmpty();
  }

  @Test
  void everyClassAndMethodInTheCodeTourExists() throws IOException {
    List<String> names =
        matches("`([A-Z]\\w+(?:\\.\\w+)?)`", prose(DOCS.resolve("code-tour.md"))).toList();
    assertThat(names).isNotEmpty().filteredOn(name -> !isDeclared(name)).isEmpty();
  }

  private static boolean isDeclared(String name) {
    String source = SOURCES.get(StringUtils.substringBefore(name, "."));
    return source != null
        && (!name.contains(".")
            || source.contains(" " + StringUtils.substringAfter(name, ".") + "("));
  }

  @Test
  void everyRelativeLinkLeadsToAFileAndItsHeading() throws IOException {
    List<Path> pages = new ArrayList<>(Product.find(DOCS, ".*\\.md"));
    pages.add(Product.HOME.resolve("README.md"));
    List<String> broken = new ArrayList<>();
    for (Path page : pages) {
      for (String link : matches("]\\(([^):\\s]+)\\)", prose(page)).toList()) {
        String file = StringUtils.substringBefore(link, "#");
        String anchor = StringUtils.substringAfter(link, "#");
        Path target = file.isEmpty() ? page : page.resolveSibling(file);
        if (!Files.exists(target) || (!anchor.isEmpty() && !anchors(target).contains(anchor))) {
          broken.add(Product.HOME.relativize(page) + ": " + link);
        }
      }
    }
    assertThat(broken).isEmpty();
  }

  /** As GitHub makes them from the headings. */
  private static List<String> anchors(Path page) throws IOException {
    return matches("(?m)^#+ (.*)", prose(page))
        .map(heading -> heading.toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\d _-]", ""))
        .map(heading -> heading.replace(' ', '-'))
        .toList();
  }

  /** A page without its fenced code, in which a comment would look like a heading. */
  private static String prose(Path page) throws IOException {
    return Files.readString(page).replaceAll("(?s)```.*?```", "");
  }

  private static Stream<String> matches(String pattern, String text) {
    return Pattern.compile(pattern).matcher(text).results().map(found -> found.group(1));
  }

  @Test
  void theGalleryShowsEachModelsPresentText() throws IOException {
    String page = Files.readString(DOCS.resolve("gallery.md"));
    for (Path model : Product.find(Product.HOME.resolve("conf/models"), "(?!.*-brownian).*")) {
      assertThat(page).as("run bench/gallery").contains(Files.readString(model));
    }
  }
}
