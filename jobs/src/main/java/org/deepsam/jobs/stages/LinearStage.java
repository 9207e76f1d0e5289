package org.deepsam.jobs.stages;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.deepsam.common.Seeds;
import org.deepsam.common.Text;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.host.CodeChecksum;
import org.deepsam.jobs.run.Run;
import org.deepsam.jobs.run.StageFolder;
import org.deepsam.simulation.storage.Checksum;
import org.deepsam.solver.algebra.Factors;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.Signature;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.firstorder.LinearSolution;
import org.deepsam.solver.firstorder.LinearSolutions;
import org.deepsam.solver.firstorder.RootCount;
import org.deepsam.solver.network.Solution;
import org.deepsam.solver.steady.HeldBack;

/** The solve stage of a linear job: it counts the roots, and trains nothing. */
final class LinearStage {
  /** The centre and four corners. */
  private static final int PROBES = 9;

  private static final int CORNERS = 4;

  private LinearStage() {}

  static String fingerprint(Economy economy) {
    return Checksum.fingerprint(
        economy.definition(),
        Signature.ofEquations(economy),
        StoredSolution.setting(economy, false),
        Objects.toString(CodeChecksum.of(economy), ""),
        Solution.LINEAR);
  }

  static StoredSolution run(Run run, Job job, String label, Runnable onSolving) {
    Run.StageLog log = run.begin(label);
    StageFolder own = run.directory().stage("solve", fingerprint(job.economy()));
    Optional<StoredSolution> found =
        log.reuse(own, StoredSolution.class, stored -> stored.isFor(job.economy()));
    StoredSolution solved =
        found.orElseGet(
            () -> {
              onSolving.run();
              StoredSolution fresh =
                  solve(run, job, step -> run.console().note(label + ": " + step));
              own.commit(fresh);
              return fresh;
            });
    log.end(own.path(), found.isPresent(), SolveSummary.of(solved, job));
    Objects.requireNonNull(solved.roots()).refusedCorners().stream()
        .findFirst()
        .ifPresent(
            refusal -> run.warn("Draws will fail in part of the bounds under free: " + refusal));
    return solved;
  }

  private static StoredSolution solve(Run run, Job job, Consumer<String> note) {
    Economy economy = job.economy();
    note.accept("finding the steady state");
    SteadyState steady = job.steadyStates().require(economy.bounds().centre());
    HeldBack.withinBounds(job.steadyStates()).forEach(run::warn);
    note.accept("making the model linear, and counting its roots");
    LinearSolutions solutions = new LinearSolutions(job.steadyStates());
    LinearSolution central = solutions.at(steady);
    List<double[]> corners =
        economy.bounds().probes(PROBES, Seeds.stream(0, "roots")).stream()
            .skip(1)
            .limit(Math.min(CORNERS, 1 << economy.bounds().size()))
            .toList();
    List<String> refused = new ArrayList<>();
    double error = central.error();
    if (!corners.isEmpty()) {
      note.accept("counting the roots at " + corners.size() + " corners of the bounds");
    }
    for (double[] corner : corners) {
      try {
        error = Math.max(error, solutions.at(job.steadyStates().require(corner, steady)).error());
      } catch (UntrustedResultException e) {
        refused.add(Text.rootMessage(e));
      }
    }
    Solution solution =
        Solution.linear(economy, Factors.eigenvalues(central.motion()))
            .withCode(CodeChecksum.of(economy));
    return new StoredSolution(
        solution,
        Signature.ofEquations(economy),
        StoredSolution.setting(economy, false),
        null,
        List.of(),
        job.engine(),
        "cpu",
        new RootCount(
            central.motion().rows(), solutions.isSparse(), error, corners.size(), refused));
  }
}
