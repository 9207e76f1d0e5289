package org.deepsam.jobs.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.config.LikelihoodBlock;
import org.deepsam.jobs.session.Preflight;
import picocli.CommandLine.Command;

@Command(
    name = "check",
    description = "Validate a configuration and the files it names, without solving anything.")
final class CheckCommand extends ConfiguredCommand {
  @Override
  Result execute() {
    Job job = job();
    String ownFile = host().inputs().find(configuration, null, "the configuration").toString();
    ObjectNode summary =
        Preflight.check(job, source -> overrides.isEmpty() && source.equals(ownFile), console());
    Columns targets = new Columns("target", "value");
    summary
        .path("targetValues")
        .fields()
        .forEachRemaining(target -> targets.add(target.getKey(), target.getValue().doubleValue()));
    LikelihoodBlock data = job.likelihood();
    return new Result(
        summary,
        Columns.of("check", summary)
            + (data == null ? "" : "\n" + SeriesLines.of(data.read()))
            + (job.objective() == null ? "" : "\n" + targets));
  }
}
