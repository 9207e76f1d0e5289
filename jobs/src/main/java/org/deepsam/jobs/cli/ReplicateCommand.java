package org.deepsam.jobs.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Text;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.jobs.config.ConfigLoader;
import org.deepsam.jobs.input.Inputs;
import org.deepsam.jobs.replication.Replication;
import org.deepsam.jobs.report.Report;
import org.deepsam.jobs.report.Section;
import org.deepsam.simulation.storage.Folder;
import org.deepsam.simulation.storage.Json;
import org.deepsam.solver.config.ConfigSettings;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "replicate",
    description =
        "Run every entry of the replication page, and set the results beside the published ones.")
@SuppressWarnings("NullAway.Init") // picocli fills in the fields.
final class ReplicateCommand extends Subcommand {
  @Parameters(
      arity = "0..1",
      paramLabel = "FILE",
      description = "The entries. The default is the shipped conf/replication.conf.")
  String file = System.getProperty("deepsam.home", ".") + "/conf/replication.conf";

  @Option(
      names = "--out",
      required = true,
      paramLabel = "DIR",
      description = "For the report, and a run directory for each configuration.")
  String out;

  @Option(
      names = "--only",
      split = ",",
      paramLabel = "SECTION",
      description = "Run only these sections.")
  List<String> only = new ArrayList<>();

  @Override
  Result execute() {
    Inputs inputs = host().inputs();
    Replication all =
        Replication.read(new ConfigSettings(ConfigLoader.load(file, List.of(), inputs)));
    List<String> names = all.parts().stream().map(Replication.Part::name).toList();
    for (String name : only) {
      if (!names.contains(name)) {
        throw new BadInputException(
            "--only: there is no section " + name + ". " + Text.suggest(name, names));
      }
    }
    Replication chosen =
        new Replication(
            all.introduction(),
            all.parts().stream()
                .filter(part -> only.isEmpty() || only.contains(part.name()))
                .toList());
    Folder folder = host().directory(out, "--out").folder();
    Path configurations = inputs.find(file, null, "the replication file").path().getParent();
    List<Section> sections = chosen.run(command -> run(command, configurations, folder));
    String page = chosen.markdown(sections);
    folder.replace("replication.md", page);
    folder.replace(
        "report.html",
        Report.standalone(
            "deepsam: published results beside ours",
            "Nothing is tuned toward a published figure. Each configuration's own report, with its"
                + " charts and warnings, is in the folder of its name.",
            List.of(),
            sections));
    return new Result(sections, page);
  }

  private Replication.Output run(List<String> command, Path configurations, Folder folder) {
    console().note("replicate: " + String.join(" ", command));
    Folder own = folder.child(command.get(1).replace(".conf", ""));
    List<String> words = new ArrayList<>(command);
    words.set(1, new Path(configurations, command.get(1)).toString());
    words.add("--json");
    if (!command.get(0).equals("steady-state")) {
      Collections.addAll(words, "--out", own.toString());
    }
    StringWriter printed = new StringWriter();
    if (Deepsam.run(
            host(),
            new PrintWriter(printed),
            spec.commandLine().getErr(),
            words.toArray(String[]::new))
        != 0) {
      throw new UntrustedResultException(
          String.join(" ", command) + " failed, so there is no report");
    }
    JsonNode json = Json.read(printed.toString().getBytes(StandardCharsets.UTF_8), JsonNode.class);
    return new Replication.Output(
        json,
        json.has("paths")
            ? new String(own.read(json.get("paths").asText()).orElseThrow(), StandardCharsets.UTF_8)
                .lines()
                .toList()
            : List.of());
  }
}
