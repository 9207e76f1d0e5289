package org.deepsam.jobs.cli;

import java.util.List;
import org.deepsam.common.BadInputException;
import picocli.CommandLine.Option;

/** The option that says at which parameters a command runs. */
final class AtOption {
  @Option(
      names = "--at",
      paramLabel = "WHERE",
      description =
          "parameters (the default) runs at the configured values. estimate estimates first, or"
              + " reuses the stored estimate, and adds bands for its uncertainty.")
  String at = "parameters";

  boolean isEstimate() {
    if (!List.of("parameters", "estimate").contains(at)) {
      throw new BadInputException("--at is \"" + at + "\" but must be parameters or estimate");
    }
    return at.equals("estimate");
  }
}
