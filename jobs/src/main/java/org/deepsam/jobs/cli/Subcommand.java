package org.deepsam.jobs.cli;

import java.io.File;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import org.deepsam.common.Parallel;
import org.deepsam.jobs.console.Console;
import org.deepsam.jobs.host.Host;
import org.deepsam.jobs.host.PlugIns;
import org.deepsam.simulation.storage.Json;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;

/** What every command shares: a host, a console, and a result as a table or as JSON. */
@SuppressWarnings("NullAway.Init") // picocli fills in the fields.
abstract class Subcommand implements Runnable {
  /** The same result in both forms. */
  record Result(Object json, String text) {}

  @Spec CommandSpec spec;
  @ParentCommand Deepsam parent;

  @Option(names = "--json", description = "Print the result as JSON.")
  boolean json;

  @Option(
      names = "--jars",
      split = ",",
      paramLabel = "JAR",
      description = "Jars that hold your own models. Under spark-submit, use its own --jars.")
  List<File> jars = new ArrayList<>();

  private @Nullable Console console;

  abstract Result execute();

  Host host() {
    return parent.host();
  }

  Console console() {
    if (console == null) {
      console = new Console(spec.commandLine().getErr());
    }
    return console;
  }

  @Override
  public void run() {
    PlugIns.addJars(jars);
    host().spark().reportTo(console()::note);
    Result result = console().withHeartbeat(() -> Parallel.allowed(this::execute));
    PrintWriter out = spec.commandLine().getOut();
    out.print(json ? Json.pretty(result.json()) : Console.printable(result.text()));
    if (out.checkError()) {
      throw new IllegalStateException("cannot write the result to standard output");
    }
  }
}
