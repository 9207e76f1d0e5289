package org.deepsam.jobs.session;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.ToIntBiFunction;
import org.apache.hadoop.fs.Path;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Text;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.jobs.config.ConfigLoader;
import org.deepsam.jobs.console.Console;
import org.deepsam.jobs.host.Host;
import org.deepsam.jobs.input.Inputs;
import org.deepsam.jobs.replication.Replication;
import org.deepsam.jobs.report.Report;
import org.deepsam.jobs.report.Section;
import org.deepsam.simulation.storage.Folder;
import org.deepsam.simulation.storage.Json;
import org.deepsam.solver.config.ConfigSettings;

/** Runs the entries of a replication file, and writes its page and report. */
public final class Replicator {
  /** The results, and the same as Markdown. */
  public record Page(List<Section> sections, String markdown) {}

  private final Host host;
  private final Console console;
  private final ToIntBiFunction<String[], PrintWriter> commandLine;

  /** {@code commandLine} runs one command, prints its result and returns its exit status. */
  public Replicator(
      Host host, Console console, ToIntBiFunction<String[], PrintWriter> commandLine) {
    this.host = host;
    this.console = console;
    this.commandLine = commandLine;
  }

  /** Runs the sections in {@code only}, or all if it is empty. */
  public Page replicate(String file, List<String> only, String out) {
    Inputs inputs = host.inputs();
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
    Folder folder = host.directory(out, "--out").folder();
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
    return new Page(sections, page);
  }

  private Replication.Output run(List<String> command, Path configurations, Folder folder) {
    console.note("replicate: " + String.join(" ", command));
    Folder own = folder.child(command.get(1).replace(".conf", ""));
    List<String> words = new ArrayList<>(command);
    words.set(1, new Path(configurations, command.get(1)).toString());
    words.add("--json");
    if (!command.get(0).equals("steady-state")) {
      Collections.addAll(words, "--out", own.toString());
    }
    StringWriter printed = new StringWriter();
    if (commandLine.applyAsInt(words.toArray(String[]::new), new PrintWriter(printed)) != 0) {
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
