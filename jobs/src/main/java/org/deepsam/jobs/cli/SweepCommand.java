package org.deepsam.jobs.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.stages.Pipeline;
import org.deepsam.jobs.stages.SweepStage;
import picocli.CommandLine.Command;

@Command(
    name = "sweep",
    description = "Solve, then simulate every draw of the free parameters into Parquet.")
final class SweepCommand extends PipelineCommand {
  @Override
  void validate(Job job) {
    job.requireSweepable();
  }

  @Override
  Result execute(Pipeline pipeline, Job job) {
    SweepStage.Swept swept = pipeline.sweep();
    ObjectNode summary = SweepStage.summary(swept.table()).put("path", swept.folder().path());
    return new Result(summary, Columns.of("sweep", summary).toString());
  }
}
