package org.deepsam.jobs.cli;

import java.util.ArrayList;
import java.util.List;
import org.apache.commons.lang3.StringUtils;
import org.deepsam.common.BadInputException;
import org.deepsam.data.table.Locations;
import org.deepsam.jobs.config.ConfigLoader;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.host.Deployment;
import org.deepsam.jobs.input.Inputs;
import org.deepsam.jobs.run.Provenance;
import org.deepsam.solver.config.ConfigSettings;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A command that starts from a configuration file. */
@SuppressWarnings("NullAway.Init") // picocli fills in the fields.
abstract class ConfiguredCommand extends Subcommand {
  @Parameters(
      index = "0",
      paramLabel = "CONF",
      description = "The configuration: a HOCON file, local or a Hadoop URI.")
  String configuration;

  @Option(
      names = "--set",
      paramLabel = "KEY=VALUE",
      description = "Override a key, as in --set sweep.draws=2000. May repeat.")
  List<String> overrides = new ArrayList<>();

  ConfigSettings settings(Inputs inputs) {
    if (Deployment.isYarnContainer()
        && overrides.stream()
            .anyMatch(
                override ->
                    StringUtils.countMatches(override, '{')
                        != StringUtils.countMatches(override, '}'))) {
      throw new BadInputException(
          "--set has lost some braces, since YARN deletes }} from arguments. Write } } with a"
              + " space, or use deepsam submit.");
    }
    return new ConfigSettings(ConfigLoader.load(configuration, overrides, inputs));
  }

  Provenance.Source source() {
    return new Provenance.Source(
        Locations.show(Inputs.locate(configuration, null, "the configuration")), overrides);
  }

  Job job() {
    return job(host().inputs());
  }

  Job job(Inputs inputs) {
    ConfigSettings settings = settings(inputs);
    Job job = Job.read(settings, inputs);
    settings.ledger().misspeltRemovals().forEach(console()::warn);
    return job;
  }
}
