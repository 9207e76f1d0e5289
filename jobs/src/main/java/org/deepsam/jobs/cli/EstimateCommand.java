package org.deepsam.jobs.cli;

import java.util.function.Function;
import org.deepsam.common.Text;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.report.EstimateSections;
import org.deepsam.jobs.report.PosteriorSections;
import org.deepsam.jobs.session.Preflight;
import org.deepsam.jobs.session.Session;
import org.deepsam.surrogate.estimation.Estimate;
import org.deepsam.surrogate.posterior.Posterior;
import picocli.CommandLine.Command;

@Command(
    name = "estimate",
    description =
        "Solve, estimate the free parameters by moments or by the likelihood, and write the"
            + " report.")
final class EstimateCommand extends PipelineCommand {
  @Override
  Function<Session, Result> prepare(Job job) {
    Preflight.estimate(job);
    return session ->
        job.usesLikelihood() ? show(session.posterior().posterior()) : show(session.estimate());
  }

  private Result show(Posterior posterior) {
    Columns parameters =
        new Columns("parameter", "estimate", "sd", "95% from", "95% to", "mode", "prior");
    posterior
        .parameters()
        .forEach(
            (name, p) ->
                parameters.add(
                    name,
                    p.estimate(),
                    p.se(),
                    p.interval()[0],
                    p.interval()[1],
                    p.mode(),
                    PosteriorSections.describe(p.prior())));
    return new Result(
        posterior,
        parameters
            + "\n"
            + PosteriorSections.verdict(posterior)
            + "\n"
            + posterior.warnings().size()
            + " warning(s); see report.html in "
            + out
            + "\n");
  }

  private Result show(Estimate estimate) {
    Columns parameters = new Columns("parameter", "estimate", "se", "box", "note");
    estimate
        .parameters()
        .forEach(
            (name, p) ->
                parameters.add(
                    name,
                    p.estimate(),
                    p.se(),
                    "[" + Text.exact(p.box()[0]) + ", " + Text.exact(p.box()[1]) + "]",
                    EstimateSections.note(p, estimate)));
    Columns moments = new Columns("moment", "target", "model", "surrogate");
    estimate
        .moments()
        .forEach((name, m) -> moments.add(name, m.target(), m.model(), m.surrogate()));
    Estimate.JTest test = estimate.overidentification();
    Double statistic = test.statistic();
    Double pValue = test.pValue();
    return new Result(
        estimate,
        parameters
            + "\n"
            + moments
            + "\nobjective "
            + Text.rounded(estimate.objective(), 4)
            + " with "
            + estimate.weights()
            + " weights"
            + "; rank "
            + estimate.identification().rank()
            + " of "
            + estimate.parameters().size()
            + "; standard errors: "
            + estimate.standardErrors()
            + (statistic == null || pValue == null
                ? ""
                : "; J = " + Text.rounded(statistic, 4) + " (p = " + Text.rounded(pValue, 2) + ")")
            + "\n"
            + estimate.warnings().size()
            + " warning(s); see report.html in "
            + out
            + "\n");
  }
}
