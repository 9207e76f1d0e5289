package org.deepsam.jobs.experiment;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.YearMonth;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.deepsam.jobs.Product;
import org.deepsam.jobs.config.ConfigLoader;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.host.Host;
import org.deepsam.jobs.input.Inputs;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.economy.WrittenModel;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Keeps docs/configuration.md in step with the keys that the product looks up. */
class ConfigurationReferenceTest {
  @TempDir static Path folder;
  private static final Set<String> GENERAL = new TreeSet<>();
  private static final Set<String> OF_EXPERIMENTS = new TreeSet<>();

  @BeforeAll
  static void readEveryKindOfConfiguration() throws IOException {
    Path series =
        Files.write(
            folder.resolve("series.csv"),
            Stream.concat(
                    Stream.of("date,x,y"),
                    IntStream.range(0, 24)
                        .mapToObj(
                            t -> YearMonth.of(2000, 1).plusMonths(t) + "," + (1 + t % 3) + ",40"))
                .toList());
    String file = "file = \"" + series + "\"";
    read(
        "ojs-estimate",
        "data={ moments = [U], exclude = [{ from = 2000-02, to = 2000-03 }], series.U { "
            + file
            + ", column = x, over { "
            + file
            + ", column = y } } }");
    read(
        "krusell-smith-text",
        "experiments.impulse.welfare={}",
        "experiments.impulse.scenarios.first-order.against=global");
    for (String name : List.of("covid", "otc", "aiyagari", "shimer-smith", "two-shocks")) {
      read(name);
    }
  }

  private static void read(String name, String... overrides) {
    Inputs inputs = new Host().inputs();
    ConfigSettings settings =
        new ConfigSettings(
            ConfigLoader.load(
                Product.HOME + "/conf/" + name + ".conf", List.of(overrides), inputs));
    Job job = Job.read(settings, inputs);
    // A model file has keys of its own choosing.
    if (!(job.economy().model() instanceof WrittenModel)) {
      GENERAL.addAll(settings.ledger().asked());
    }
    for (String experiment : settings.names("experiments")) {
      ConfigSettings root =
          new ConfigSettings(job.config().withOnlyPath("experiments." + experiment));
      Experiment.read(job, experiment, root, null, SmoothedHistory.atRest(job));
      root.ledger()
          .asked()
          .forEach(
              key ->
                  OF_EXPERIMENTS.add(
                      key.replaceFirst("^experiments\\.[^.]+\\.?", "")
                          .replaceFirst("^scenarios\\.[^.]+\\.", "")));
    }
  }

  @Test
  void generalAndModelKeys() throws IOException {
    GENERAL.remove("experiments");
    compare(GENERAL, page()[0]);
  }

  @Test
  void experimentKeys() throws IOException {
    OF_EXPERIMENTS.remove("");
    compare(OF_EXPERIMENTS, page()[1]);
  }

  private static String[] page() throws IOException {
    return Files.readString(Product.HOME.resolve("docs/configuration.md"))
        .split("\n## Experiments\n", 2);
  }

  private static void compare(Set<String> asked, String text) {
    List<String> keys = asked.stream().map(key -> key.replaceAll("\\[\\d+]", "[]")).toList();
    List<String> documented =
        text.lines()
            .filter(line -> line.startsWith("| `"))
            .flatMap(
                line -> Pattern.compile("`([^`]+)`").matcher(line.split("\\|", -1)[1]).results())
            .map(found -> found.group(1))
            .toList();
    assertThat(
            documented.stream().filter(entry -> keys.stream().noneMatch(key -> fits(key, entry))))
        .as("documented, but never read")
        .isEmpty();
    Predicate<String> isSection =
        key ->
            keys.stream()
                .anyMatch(other -> other.startsWith(key + ".") || other.startsWith(key + "["));
    assertThat(
            keys.stream()
                .filter(isSection.negate())
                .filter(key -> documented.stream().noneMatch(entry -> fits(key, entry))))
        .as("read, but not documented")
        .isEmpty();
  }

  /** A word in capitals stands for a name of the user's, and only a parameter's may have dots. */
  private static boolean fits(String key, String entry) {
    return key.matches(
        entry
            .replaceAll("[.\\[\\]]", "\\\\$0")
            .replace("PARAMETER", ".+")
            .replaceAll("[A-Z]+", "[^.]+"));
  }

  @Test
  void seriesKeys() throws IOException {
    String page = Files.readString(Product.HOME.resolve("docs/data.md"));
    assertThat(
            GENERAL.stream()
                .filter(key -> key.startsWith("data.series.U.over."))
                .map(key -> key.substring("data.series.U.over.".length())))
        .hasSizeGreaterThan(5)
        .allMatch(key -> page.contains("| `" + key));
  }
}
