package org.deepsam.jobs.cli;

import java.io.PrintWriter;
import java.util.List;
import java.util.Optional;
import org.deepsam.common.BadInputException;
import org.deepsam.jobs.console.Console;
import org.deepsam.jobs.host.Host;
import org.deepsam.jobs.run.Provenance;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The command line. */
@Command(
    name = "deepsam",
    mixinStandardHelpOptions = true,
    scope = CommandLine.ScopeType.INHERIT,
    versionProvider = Deepsam.Version.class,
    sortOptions = false,
    description = "Solves and estimates economic models whose state is a distribution.",
    footer = {
      "",
      "Example:",
      "  deepsam estimate conf/ojs-estimate.conf --out runs/ojs",
      "",
      "Results go to standard output; progress and warnings to standard error.",
      "Exit status: 0 done, 2 bad input, 1 anything else."
    })
public final class Deepsam {
  private static final List<Class<?>> COMMANDS =
      List.of(
          NewCommand.class,
          EstimateCommand.class,
          MonteCarloCommand.class,
          FilterCommand.class,
          SolveCommand.class,
          SweepCommand.class,
          SteadyStateCommand.class,
          EvaluateCommand.class,
          SimulateCommand.class,
          ExperimentCommand.class,
          VerifyCommand.class,
          MomentsCommand.class,
          CheckCommand.class,
          StatusCommand.class,
          SubmitCommand.class,
          ReplicateCommand.class,
          AutoComplete.GenerateCompletion.class,
          CommandLine.HelpCommand.class);

  private static final int FAILED = 1;
  private static final int BAD_INPUT = 2;

  private final Host host;

  private Deepsam(Host host) {
    this.host = host;
  }

  /** Runs one command and returns its exit status. */
  public static int run(Host host, PrintWriter out, PrintWriter err, String... arguments) {
    CommandLine line =
        new Deepsam(host)
            .parser(arguments)
            .setOut(out)
            .setErr(err)
            .setExpandAtFiles(false)
            .setParameterExceptionHandler(
                (error, given) -> {
                  new Console(err).note("error: " + error.getMessage());
                  CommandLine.UnmatchedArgumentException.printSuggestions(error, err);
                  new Console(err)
                      .note(
                          "See "
                              + error.getCommandLine().getCommandSpec().qualifiedName()
                              + " --help.");
                  return BAD_INPUT;
                })
            .setExecutionExceptionHandler((error, command, parsed) -> report(error, err));
    if (arguments.length == 0) {
      line.usage(err);
      return BAD_INPUT;
    }
    try {
      return line.execute(arguments);
    } catch (Error e) {
      return report(e, err);
    }
  }

  /** Reading every command's options is slow, so one that needs no other is read alone. */
  CommandLine parser(String... arguments) {
    List<Class<?>> named =
        COMMANDS.stream()
            .filter(
                command ->
                    arguments.length > 0
                        && Subcommand.class.isAssignableFrom(command)
                        && command.getAnnotation(Command.class).name().equals(arguments[0]))
            .toList();
    CommandLine line = new CommandLine(this);
    (named.isEmpty() ? COMMANDS : named).forEach(line::addSubcommand);
    // What follows the name of the command to be submitted is that command's own.
    Optional.ofNullable(line.getSubcommands().get("submit"))
        .ifPresent(submit -> submit.setStopAtPositional(true));
    return line;
  }

  private static int report(Throwable error, PrintWriter err) {
    new Console(err).note("error: " + Console.explain(error));
    if (System.getenv("DEEPSAM_LOG") != null) {
      error.printStackTrace(err);
      err.flush();
    }
    return error instanceof BadInputException ? BAD_INPUT : FAILED;
  }

  Host host() {
    return host;
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"deepsam " + Provenance.productVersion()};
    }
  }
}
