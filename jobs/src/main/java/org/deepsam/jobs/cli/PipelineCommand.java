package org.deepsam.jobs.cli;

import java.util.function.Function;
import org.deepsam.common.BadInputException;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.host.Deployment;
import org.deepsam.jobs.host.SharedDirectory;
import org.deepsam.jobs.run.Provenance;
import org.deepsam.jobs.run.Run;
import org.deepsam.jobs.run.RunDirectory;
import org.deepsam.jobs.session.Session;
import org.deepsam.jobs.stages.CurrentInputs;
import org.deepsam.jobs.stages.Fingerprints;
import picocli.CommandLine.Option;

/** A command that runs stages in a run directory. */
@SuppressWarnings("NullAway.Init") // picocli fills in the fields.
abstract class PipelineCommand extends ConfiguredCommand {
  @Option(
      names = "--out",
      required = true,
      paramLabel = "DIR",
      description =
          "The run directory, local or a Hadoop URI. Stages whose inputs are unchanged are reused.")
  String out;

  /** Refuses a job that this command cannot run, or returns the work. */
  abstract Function<Session, Result> prepare(Job job);

  /** Whether the command has work for executors in any case. */
  boolean usesExecutors() {
    return true;
  }

  Result summary(Object summary) {
    return new Result(summary, Columns.of(spec.name(), summary).toString());
  }

  @Override
  final Result execute() {
    RunDirectory directory = host().directory(out, "--out");
    if (Deployment.isYarnContainer() && !out.startsWith("/") && !out.contains(":/")) {
      throw new BadInputException(
          "--out "
              + out
              + " would vanish with the driver's container. Give a Hadoop URI, such as"
              + " hdfs:///runs/ojs.");
    }
    boolean known = directory.record().isPresent();
    Job job;
    Provenance provenance;
    Function<Session, Result> work;
    CurrentInputs current = CurrentInputs.refused();
    try {
      job = job();
      provenance = Provenance.of(spec.name(), job, source(), Fingerprints.of(job));
      current = CurrentInputs.of(provenance);
      work = prepare(job);
    } catch (RuntimeException e) {
      // Nobody sees a scheduled run's exit status, so its directory must show the refusal.
      if (known || Deployment.isSubmitted()) {
        Run.recordRefusal(directory, e, console(), current);
      }
      throw e;
    }
    return Run.perform(
        directory,
        provenance,
        console(),
        current,
        run -> {
          job.warnings().forEach(run::warn);
          if (Deployment.isYarnContainer() && out.startsWith("/")) {
            run.warn(
                "--out "
                    + out
                    + " has no scheme, so it is on the cluster's own disks and not on HDFS. Unless"
                    + " all machines mount it, write hdfs://"
                    + out
                    + ".");
          }
          if (Deployment.hasRemoteExecutors()
              && (usesExecutors() || Deployment.isInsideCluster())) {
            SharedDirectory.require(directory.folder(), host());
          }
          return work.apply(new Session(run, job, host()));
        });
  }
}
