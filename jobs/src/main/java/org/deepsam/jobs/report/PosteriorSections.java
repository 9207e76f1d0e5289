package org.deepsam.jobs.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.deepsam.common.Text;
import org.deepsam.common.Vectors;
import org.deepsam.surrogate.posterior.Draws;
import org.deepsam.surrogate.posterior.Posterior;
import org.deepsam.surrogate.posterior.Prior;

/** The posterior's part of the report. */
public final class PosteriorSections {
  private static final int BINS = 12;
  private static final int PRIOR_NODES = 120;

  private PosteriorSections() {}

  public static String verdict(Posterior posterior) {
    return (posterior.trusted() ? "" : "The posterior cannot be trusted; see the warnings. ")
        + "The log marginal likelihood is "
        + Text.rounded(posterior.logMarginalLikelihood(), 6)
        + " ± "
        + Text.rounded(posterior.logMarginalLikelihoodError(), 1)
        + ". Of "
        + posterior.draws()
        + " draws, "
        + Math.round(posterior.effectiveDraws())
        + " are effective, and Pareto's k is "
        + Text.rounded(posterior.paretoK(), 2)
        + ".";
  }

  /** As in "gamma (0.5, 0.2)", by its mean and standard deviation. */
  public static String describe(Prior prior) {
    return prior.family() == Prior.Family.UNIFORM
        ? "uniform"
        : Text.word(prior.family())
            + " ("
            + Text.exact(prior.mean())
            + ", "
            + Text.exact(prior.sd())
            + ")";
  }

  public static Section parameters(Posterior posterior, Draws draws) {
    Table table =
        Table.of(
            "estimates",
            "Parameter",
            "Estimate",
            "S.d.",
            "95% from",
            "95% to",
            "Mode",
            "Prior",
            "Lower bound",
            "Upper bound");
    List<Chart> charts = new ArrayList<>();
    posterior
        .parameters()
        .forEach(
            (name, p) -> {
              table.add(
                  name,
                  p.estimate(),
                  p.se(),
                  p.interval()[0],
                  p.interval()[1],
                  p.mode(),
                  describe(p.prior()),
                  p.box()[0],
                  p.box()[1]);
              charts.add(densities(name, p.prior(), draws, charts.size()));
            });
    return new Section(
        "Posterior",
        "The estimate is the posterior mean. A prior is given by its mean and standard deviation,"
            + " and is cut to the bounds.",
        List.of(table),
        charts);
  }

  private static Chart densities(String name, Prior prior, Draws draws, int p) {
    double from = draws.quantile(p, 0.002);
    double width = Math.max(1e-12, (draws.quantile(p, 0.998) - from) / BINS);
    double[] nodes =
        Vectors.tabulate(
            PRIOR_NODES, k -> prior.low() + (k + 0.5) / PRIOR_NODES * (prior.high() - prior.low()));
    return Chart.of(
        name,
        name,
        "density",
        List.of(
            new Chart.Line(
                "posterior",
                "line",
                Vectors.tabulate(BINS, k -> from + (k + 0.5) * width),
                Vectors.tabulate(
                    BINS, k -> draws.between(p, from + k * width, from + (k + 1) * width) / width)),
            new Chart.Line(
                "prior",
                "line",
                nodes,
                Arrays.stream(nodes).map(prior.cut().logDensity()).map(Math::exp).toArray())));
  }
}
