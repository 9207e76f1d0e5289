package org.deepsam.jobs.cli;

import java.util.ArrayList;
import java.util.List;
import org.deepsam.jobs.session.Replicator;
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
    Replicator.Page page =
        new Replicator(
                host(),
                console(),
                (words, printed) ->
                    Deepsam.run(host(), printed, spec.commandLine().getErr(), words))
            .replicate(file, only, out);
    return new Result(page.sections(), page.markdown());
  }
}
