package org.deepsam.jobs.cli;

import java.io.PrintWriter;
import org.deepsam.jobs.host.Console;
import org.deepsam.jobs.host.Host;
import org.deepsam.simulation.storage.Json;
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

  abstract Result execute();

  Host host() {
    return parent.host();
  }

  Console console() {
    return new Console(spec.commandLine().getErr());
  }

  @Override
  public void run() {
    Result result = execute();
    PrintWriter out = spec.commandLine().getOut();
    out.print(json ? Json.pretty(result.json()) : Console.printable(result.text()));
    if (out.checkError()) {
      throw new IllegalStateException("cannot write the result to standard output");
    }
  }
}
