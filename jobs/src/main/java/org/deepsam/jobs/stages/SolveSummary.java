package org.deepsam.jobs.stages;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.Map;
import java.util.Objects;
import org.deepsam.jobs.config.Job;
import org.deepsam.simulation.moments.SampleDesign;
import org.deepsam.simulation.simulator.SimulationPlan;
import org.deepsam.solver.certificate.Accuracy;
import org.deepsam.solver.certificate.Certificate;
import org.deepsam.solver.firstorder.RootCount;
import org.deepsam.solver.network.Solution;
import org.jspecify.annotations.Nullable;

/**
 * What {@code run.json} and the {@code solve} command say of a solution. A linear one has {@code
 * roots} in place of the fields on training.
 *
 * @param steps of training, over all rounds
 * @param estimatedError the worst observable's, as a share of its standard deviation; for a linear
 *     solution, that of its summary of the cells
 * @param simulation the job's plan, for {@code simulate} to follow
 * @param sample the length of its samples, if {@code sampling.years} gives one
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record SolveSummary(
    String method,
    @Nullable String engine,
    @Nullable String device,
    @Nullable Double trainSeconds,
    @Nullable Double heldOutMse,
    @Nullable Double pathMse,
    double slowestEigenvalue,
    boolean certified,
    @Nullable Integer steps,
    double estimatedError,
    @Nullable Map<String, Double> estimatedErrorByObservable,
    @Nullable Double scaledHeldOutMse,
    @Nullable Double scaledPathMse,
    @Nullable RootCount roots,
    SimulationPlan simulation,
    @Nullable SampleDesign sample) {
  public static SolveSummary of(StoredSolution solved, Job job) {
    RootCount roots = solved.roots();
    if (roots != null) {
      return new SolveSummary(
          Solution.LINEAR,
          null,
          null,
          null,
          null,
          null,
          -solved.solution().slowestRate(),
          true,
          null,
          roots.error(),
          null,
          null,
          null,
          roots,
          job.plan(),
          job.statedSample());
    }
    Certificate certificate = solved.requireCertificate();
    Accuracy accuracy = Objects.requireNonNull(certificate.accuracy());
    return new SolveSummary(
        Solution.NETWORK,
        solved.engine(),
        solved.device(),
        solved.trainSeconds(),
        certificate.heldOutMse(),
        certificate.pathMse(),
        certificate.slowestEigenvalue(),
        certificate.passed(),
        solved.curve().get(solved.curve().size() - 1).step(),
        accuracy.worstError(),
        accuracy.errors(),
        accuracy.scaledHeldOutMse(),
        accuracy.scaledPathMse(),
        null,
        job.plan(),
        job.statedSample());
  }
}
