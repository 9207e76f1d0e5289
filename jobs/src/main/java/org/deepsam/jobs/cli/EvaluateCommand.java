package org.deepsam.jobs.cli;

import java.util.List;
import java.util.stream.IntStream;
import org.deepsam.jobs.session.Evaluation;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "evaluate",
    description = "Give the solution's values, observables and residual at your own distributions.")
@SuppressWarnings("NullAway.Init") // picocli fills in the fields.
final class EvaluateCommand extends DirectoryCommand {
  @Option(
      names = "--points",
      required = true,
      paramLabel = "FILE",
      description =
          "A JSON array of {\"state\", \"distribution\", \"parameters\"}; the parameters are"
              + " optional.")
  String points;

  @Override
  Result execute() {
    Evaluation found = finished().evaluate(points);
    List<Evaluation.Shown> shown = found.points();
    Columns table =
        Columns.byObservable(
            found.economy(),
            IntStream.rangeClosed(1, shown.size()).mapToObj(p -> "point " + p).toList(),
            found.observed());
    table.addLabelled("method", shown.stream().map(Evaluation.Shown::method));
    if (shown.stream().allMatch(point -> point.residual() != null)) {
      table.addLabelled("residual (RMS)", shown.stream().map(Evaluation.Shown::residualRms));
      table.addLabelled(
          "inside region", shown.stream().map(Evaluation.Shown::insideTrainingRegion));
    }
    return new Result(shown, table.toString());
  }
}
