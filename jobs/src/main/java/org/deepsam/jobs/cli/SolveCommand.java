package org.deepsam.jobs.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.stages.Pipeline;
import org.deepsam.jobs.stages.SolveStage;
import picocli.CommandLine.Command;

@Command(name = "solve", description = "Train the network on the master equation, and certify it.")
final class SolveCommand extends PipelineCommand {
  @Override
  void validate(Job job) {}

  @Override
  Result execute(Pipeline pipeline, Job job) {
    ObjectNode summary = SolveStage.summary(pipeline.solve());
    return new Result(summary, Columns.of("solve", summary).toString());
  }
}
