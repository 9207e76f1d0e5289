package org.deepsam.jobs.session;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.function.Predicate;
import org.deepsam.common.BadInputException;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.config.LikelihoodBlock;
import org.deepsam.jobs.console.Console;
import org.deepsam.jobs.experiment.EstimatedParameters;
import org.deepsam.jobs.experiment.Experiment;
import org.deepsam.simulation.storage.Json;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.economy.Conservation;
import org.deepsam.solver.economy.Economy;
import org.deepsam.surrogate.estimation.Objective;
import org.deepsam.surrogate.montecarlo.MonteCarlo;

/** What can be found wrong with a job before anything is solved. */
public final class Preflight {
  private Preflight() {}

  public static void estimate(Job job) {
    if (job.usesLikelihood()) {
      job.requireLikelihood().requireFree();
    } else {
      job.requireEstimable();
    }
  }

  /** The filter runs at the estimate, or at the configured parameters. */
  public static void filter(Job job, boolean atEstimate) {
    job.observations();
    if (atEstimate) {
      estimate(job);
    } else {
      job.economy()
          .bounds()
          .whyOutside(job.economy().configuredPoint())
          .ifPresent(
              why -> {
                throw new BadInputException(
                    "the filter runs at the values under parameters, but " + why);
              });
    }
  }

  public static void monteCarlo(Job job, int replications) {
    estimate(job);
    if (replications < 2 || replications > MonteCarlo.MAX_REPLICATIONS) {
      throw new BadInputException(
          "--replications must be from 2 to " + MonteCarlo.MAX_REPLICATIONS);
    }
    if (!job.usesLikelihood() && job.requireEstimable().design() == null) {
      throw new BadInputException(
          job.economy().hasShocks()
              ? "a Monte Carlo needs the length of the sample. Use a data block, or set"
                  + " sampling.years."
              : "this model has no aggregate shocks, so all its samples would be the same");
    }
  }

  public static void experimentAtEstimate(Job job, String name) {
    estimate(job);
    var unused = Experiment.read(job, name, EstimatedParameters.atCentre(job.economy().bounds()));
  }

  /**
   * Checks the whole job, and sums it up.
   *
   * @param isOwn whether a source of settings is the user's own, and not an included file
   */
  public static ObjectNode check(Job job, Predicate<String> isOwn, Console console) {
    Economy economy = job.economy();
    Objective objective = job.objective();
    if (job.usesLikelihood() || (objective != null && economy.bounds().size() > 0)) {
      estimate(job);
    }
    job.warnings().forEach(console::warn);
    checkExperiments(job, isOwn, console);
    Conservation.firstLeak(economy)
        .ifPresent(
            leak ->
                console.warn(
                    "The model declares that it conserves "
                        + leak.total()
                        + ". "
                        + leak.problem()));
    ObjectNode summary =
        Json.object()
            .put("valid", true)
            .put("model", job.config().getString("model"))
            .put("states", economy.stateCount())
            .put("cells", economy.unknowns().shownCells())
            .put("free", economy.bounds().size())
            .put(
                "draws",
                economy.bounds().size() == 0 || job.usesLikelihood()
                    ? 0
                    : job.sweep().design().draws())
            .put("targets", objective == null ? 0 : objective.targets().size());
    if (objective != null) {
      ObjectNode values = summary.putObject("targetValues");
      for (int m = 0; m < objective.targets().size(); m++) {
        values.put(objective.targets().names().get(m), objective.targets().values()[m]);
      }
    }
    LikelihoodBlock data = job.likelihood();
    if (data != null) {
      summary.set("series", Json.tree(data.read()));
    }
    return summary;
  }

  /** An experiment that came in by an include may be meant for another model, so it only warns. */
  private static void checkExperiments(Job job, Predicate<String> isOwn, Console console) {
    ConfigSettings settings = new ConfigSettings(job.config());
    for (String name : settings.names("experiments")) {
      try {
        Experiment.read(job, name);
      } catch (BadInputException e) {
        if (e.source().startsWith("--set") || isOwn.test(e.source())) {
          throw e;
        }
        console.warn("The experiment " + name + " cannot run: " + e.getMessage());
      }
    }
  }
}
