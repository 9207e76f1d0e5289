package org.deepsam.jobs.cli;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.FileUtils;
import org.apache.commons.io.IOUtils;
import org.apache.commons.lang3.StringUtils;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Text;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "new",
    description = "Start a folder with a model file, a job and targets that run.")
@SuppressWarnings("NullAway.Init") // picocli fills in the fields.
final class NewCommand extends Subcommand {
  private static final List<String> EXAMPLES =
      List.of(
          "search",
          "job-ladder",
          "lise-robin",
          "ojs",
          "krusell-smith",
          "huggett",
          "aiyagari",
          "unequal-rates",
          "epidemic",
          "two-shocks",
          "growth",
          "lower-bound",
          "one-asset",
          "hank-lower-bound",
          "two-asset",
          "hopenhayn",
          "job-destruction",
          "disasters");

  @Parameters(index = "0", paramLabel = "NAME", description = "The folder to make.")
  File folder;

  @Option(
      names = "--from",
      paramLabel = "EXAMPLE",
      description =
          "search (the default), job-ladder, lise-robin, ojs, krusell-smith, huggett, aiyagari,"
              + " unequal-rates, epidemic, two-shocks, growth, lower-bound, one-asset, two-asset or"
              + " hopenhayn.")
  String from = "search";

  @Override
  Result execute() {
    String named =
        new File(from).getName().replaceFirst("(-text|-brownian)?(\\.(model|conf))?$", "");
    String example = named.equals("shimer-2005") ? "search" : named;
    if (!EXAMPLES.contains(example)) {
      throw new BadInputException(
          "--from: there is no example " + from + ". " + Text.suggest(from, EXAMPLES));
    }
    String[] present = folder.list();
    if (folder.exists() && (present == null || present.length > 0)) {
      throw new BadInputException(
          folder + " already exists. Choose another name, or an empty folder.");
    }
    String model = example + ".model";
    Map<String, String> files = new LinkedHashMap<>();
    String job = resource("starters/" + example + ".conf");
    String source = StringUtils.substringBetween(job, "\"../models/", "\"");
    files.put(model, resource("models/" + source));
    files.put(
        "job.conf",
        job.replace("../models/" + source, model).replace(example + ".csv", "targets.csv"));
    files.put("targets.csv", resource("starters/" + example + ".csv"));
    try {
      for (Map.Entry<String, String> file : files.entrySet()) {
        FileUtils.writeStringToFile(
            new File(folder, file.getKey()), file.getValue(), StandardCharsets.UTF_8);
      }
    } catch (IOException e) {
      throw new BadInputException("cannot write to " + folder + ": " + Text.rootMessage(e), e);
    }
    return new Result(
        Map.of("folder", folder.getPath(), "files", files.keySet()),
        "Wrote "
            + String.join(", ", files.keySet())
            + " in "
            + folder
            + ". In that folder, try:\n"
            + "  deepsam steady-state job.conf\n"
            + "  deepsam estimate job.conf --out run\n");
  }

  private static String resource(String name) {
    try {
      return IOUtils.resourceToString("/org/deepsam/jobs/gallery/" + name, StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
