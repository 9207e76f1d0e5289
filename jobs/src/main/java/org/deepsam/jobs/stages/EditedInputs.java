package org.deepsam.jobs.stages;

import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.deepsam.common.BadInputException;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.jobs.config.ConfigLoader;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.host.Host;
import org.deepsam.jobs.input.Inputs;
import org.deepsam.jobs.run.Provenance;
import org.deepsam.jobs.run.ResultStatus;
import org.deepsam.jobs.run.RunDirectory;
import org.deepsam.jobs.run.RunRecord;
import org.deepsam.simulation.storage.Checksum;
import org.deepsam.solver.config.ConfigSettings;

/**
 * For a command that only reads a directory: notices files that were edited after its latest run.
 */
public final class EditedInputs {
  private EditedInputs() {}

  /** The directory's results, held against the latest job as its files stand. */
  public static Map<String, ResultStatus> judge(
      RunDirectory directory, RunRecord record, Host host) {
    Provenance latest = record.provenance();
    if (latest == null) {
      return CurrentInputs.refused().judge(directory, record);
    }
    Optional<String> edited = edited(latest, host);
    if (edited.isPresent()) {
      return readAgain(latest, edited.get(), host).judge(directory, record);
    }
    Map<String, ResultStatus> stored = record.results();
    if (stored != null) {
      return stored;
    }
    boolean refused = Objects.equals(record.exitStatus(), 2);
    return (refused ? CurrentInputs.refused() : CurrentInputs.of(latest)).judge(directory, record);
  }

  /** Only files on this machine count, since a directory may be read far from where it was made. */
  private static Optional<String> edited(Provenance latest, Host host) {
    // The checksum of a table of draws is of its numbers, so only reading the job can confirm it.
    if (latest.source() == null && latest.configuration().path("sweep").hasNonNull("table")) {
      return Optional.empty();
    }
    return latest.inputs().entrySet().stream()
        .filter(
            input ->
                input.getKey().startsWith("/") && differs(input.getKey(), input.getValue(), host))
        .map(Map.Entry::getKey)
        .findFirst();
  }

  private static boolean differs(String name, String checksum, Host host) {
    try {
      return !Checksum.of(host.inputs().find(name, null, "an input").bytes()).equals(checksum);
    } catch (BadInputException outOfReach) {
      return false;
    }
  }

  private static CurrentInputs readAgain(Provenance latest, String edited, Host host) {
    String change = edited + " has changed since the latest run";
    Provenance.Source source = latest.source();
    if (source == null) {
      return CurrentInputs.unknown(change);
    }
    try {
      Inputs inputs = host.inputs();
      Job job =
          Job.read(
              new ConfigSettings(ConfigLoader.load(source.file(), source.overrides(), inputs)),
              inputs);
      return CurrentInputs.of(Provenance.of(latest.command(), job, source, Fingerprints.of(job)));
    } catch (BadInputException | UntrustedResultException e) {
      return CurrentInputs.unknown(change + ", and the job cannot be read as it stands");
    }
  }
}
