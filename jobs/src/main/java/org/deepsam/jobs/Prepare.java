package org.deepsam.jobs;

import java.io.PrintWriter;
import org.deepsam.jobs.cli.Deepsam;
import org.deepsam.jobs.host.Host;

/**
 * Runs small jobs of the usual kinds in the working directory, so that the launcher can store the
 * classes that they load.
 */
public final class Prepare {
  private Prepare() {}

  /** The one argument is the folder of shipped configurations. */
  public static void main(String[] arguments) {
    Main.quietenLibraries();
    String builtIn = arguments[0] + "/ojs-estimate.conf";
    String written = arguments[0] + "/starters/search.conf";
    String[][] commands = {
      {
        "estimate",
        builtIn,
        "--out=built-in",
        "--set=grid={workers=2,firms=2}",
        "--set=sweep.draws=128",
        "--set=solver={steps=400,tolerance=1}",
        "--set=surrogate.training=local"
      },
      {
        "estimate",
        written,
        "--out=written",
        "--set=sweep.draws=128",
        "--set=solver={steps=100,tolerance=1}"
      },
      {
        "solve",
        arguments[0] + "/ojs-text.conf",
        "--out=chain",
        "--set=grid={i=2,j=2}",
        "--set=free=null",
        "--set=solver={budget=100,tolerance=1}"
      },
      {"simulate", "chain"}
    };
    PrintWriter log = Main.writer(System.out);
    int status = 0;
    try (Host host = new Host()) {
      for (int k = 0; k < commands.length && status == 0; k++) {
        status = Deepsam.run(host, log, log, commands[k]);
      }
    }
    System.exit(status);
  }
}
