package org.deepsam.jobs.stages;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.deepsam.common.Text;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.config.LikelihoodBlock;
import org.deepsam.jobs.report.FilterSections;
import org.deepsam.jobs.report.FilterTables;
import org.deepsam.jobs.run.Run;
import org.deepsam.simulation.filter.Diagnostics;
import org.deepsam.simulation.filter.Likelihood;
import org.deepsam.simulation.filter.Narrative;
import org.deepsam.simulation.filter.Observations;
import org.deepsam.simulation.storage.Json;

/**
 * Filters the data at one point, and publishes the history, its decomposition and the forecasts.
 */
public final class FilterStage {
  /**
   * What {@code filter.json} and the command say.
   *
   * @param at {@code parameters} or {@code estimate}
   * @param trusted false if the filter failed its checks, or the posterior behind it did
   * @param band what each band covers, as a share
   */
  public record Summary(
      String method,
      String at,
      double logLikelihood,
      boolean trusted,
      String from,
      String to,
      int observations,
      double band,
      Map<String, Double> parameters,
      List<String> tables,
      List<String> warnings) {}

  /** The point of the values, and the draws that widen the bands. */
  public record At(String name, double[] point, List<double[]> draws, boolean trusted) {}

  private FilterStage() {}

  public static Summary run(Run run, Job job, StoredSolution stored, Likelihood likelihood, At at) {
    Run.StageLog log = run.begin(Fingerprints.FILTER);
    LikelihoodBlock settings = job.requireLikelihood();
    Observations data = likelihood.data();
    Diagnostics diagnostics = Diagnostics.at(likelihood, at.point);
    diagnostics.warnings().forEach(run::warn);
    Narrative narrative =
        Narrative.of(
            likelihood,
            at.point,
            at.draws,
            settings.ahead(),
            settings.band(),
            job.training().seed(),
            log.progress());
    Map<String, Double> parameters = new LinkedHashMap<>();
    likelihood.bounds().names().forEach(name -> parameters.put(name, at.point[parameters.size()]));
    Summary summary =
        new Summary(
            stored.solution().methodName(),
            at.name,
            diagnostics.logLikelihood(),
            at.trusted && diagnostics.failures().isEmpty(),
            data.label(data.lead()),
            data.label(data.periods() - 1),
            (int)
                data.series().stream()
                    .flatMapToDouble(one -> Arrays.stream(one.values()))
                    .filter(Double::isFinite)
                    .count(),
            settings.band(),
            parameters,
            FilterTables.FILES,
            run.warnings());
    Map<String, String> files = new LinkedHashMap<>(FilterTables.of(data, narrative));
    files.put("filter.json", Json.pretty(summary));
    Chapters.publish(
        run,
        stored,
        Fingerprints.FILTER,
        (summary.trusted ? "" : "This result cannot be trusted; see the warnings. ")
            + "The log likelihood of the data from "
            + summary.from
            + " to "
            + summary.to
            + " is "
            + Text.rounded(summary.logLikelihood, 6)
            + likelihood.bounds().locate(at.point)
            + ".",
        run.warnings(),
        new FilterSections(data, narrative, settings.band(), at.draws.size() > 1).all(),
        files);
    log.end(Fingerprints.FILTER, false, summary);
    return summary;
  }
}
