package org.deepsam.jobs.stages;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.Map;
import java.util.Objects;
import org.deepsam.jobs.config.Job;
import org.deepsam.simulation.moments.SampleDesign;
import org.deepsam.simulation.simulator.SimulationPlan;
import org.deepsam.solver.certificate.Accuracy;
import org.deepsam.solver.certificate.Certificate;
import org.jspecify.annotations.Nullable;

/**
 * What {@code run.json} and the {@code solve} command say of a solution.
 *
 * @param steps of training, over all rounds
 * @param estimatedError the worst observable's, as a share of its standard deviation
 * @param simulation the job's plan, for {@code simulate} to follow
 * @param sample the length of its samples, if {@code sampling.years} gives one
 */
public record SolveSummary(
    String engine,
    String device,
    double trainSeconds,
    double heldOutMse,
    double pathMse,
    double slowestEigenvalue,
    boolean certified,
    int steps,
    double estimatedError,
    Map<String, Double> estimatedErrorByObservable,
    double scaledHeldOutMse,
    double scaledPathMse,
    SimulationPlan simulation,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable SampleDesign sample) {
  public static SolveSummary of(StoredSolution solved, Job job) {
    Certificate certificate = solved.certificate();
    Accuracy accuracy = Objects.requireNonNull(certificate.accuracy());
    return new SolveSummary(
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
        job.plan(),
        job.statedSample());
  }
}
