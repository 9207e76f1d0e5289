package org.deepsam.jobs.stages;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Text;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.host.CodeChecksum;
import org.deepsam.jobs.run.Run;
import org.deepsam.jobs.run.StageFolder;
import org.deepsam.simulation.simulator.LoadedSolution;
import org.deepsam.simulation.storage.Checksum;
import org.deepsam.solver.certificate.Accuracy;
import org.deepsam.solver.certificate.Certificate;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.Methods;
import org.deepsam.solver.economy.Signature;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.firstorder.FirstOrderSolution;
import org.deepsam.solver.firstorder.LinearSuitability;
import org.deepsam.solver.firstorder.SecondSteadyState;
import org.deepsam.solver.plan.Plan;
import org.deepsam.solver.solve.EngineRace;
import org.deepsam.solver.solve.Engines;
import org.deepsam.solver.solve.Solver;
import org.deepsam.solver.steady.HeldBack;
import org.deepsam.solver.steady.Precision;

/** Trains and certifies the network. A network that fails its certificate is never stored. */
public final class SolveStage {
  private SolveStage() {}

  /**
   * {@code whileTraining} is called before any training and after each step, so that other work can
   * start beside it. It stops the training by throwing.
   */
  public static StoredSolution run(Run run, Job job, String label, Runnable whileTraining) {
    if (job.linear()) {
      return LinearStage.run(run, job, label, whileTraining);
    }
    Run.StageLog log = run.begin(label);
    Economy economy = job.economy();
    requireSmallEnough(economy);
    Precision precision = job.steadyStates().precision();
    Solver.Hardware engines =
        new Solver.Hardware(
                Engines.forTraining(job.engine(), run::warn),
                Engines.forSimulation(job.engine(), warning -> {}))
            .suitedTo(precision);
    HeldBack.withinBounds(job.steadyStates()).forEach(run::warn);
    String code = CodeChecksum.of(economy);
    String equations = Signature.ofEquations(economy);
    String setting = StoredSolution.setting(economy, true);
    StageFolder own =
        run.directory().stage("solve", fingerprint(job, equations, setting, engines.training()));
    Optional<FormatOneSolutions.Found> found =
        log.reuse(own, StoredSolution.class, stored -> stored.isFor(economy))
            .map(stored -> new FormatOneSolutions.Found(own, stored))
            .or(() -> FormatOneSolutions.find(run, job, engines, precision));
    StoredSolution solved;
    if (found.isPresent()) {
      solved = found.get().stored();
    } else {
      whileTraining.run();
      SecondSteadyState.describe(job.steadyStates(), economy.bounds().centre())
          .ifPresent(note -> run.console().note(label + ": " + note));
      CheckpointingMonitor monitor =
          new CheckpointingMonitor(run.console(), own.folder(), whileTraining);
      Solver.Hardware chosen =
          job.engine().equals("auto")
                  && !engines.training().name().equals(engines.simulation().name())
              ? new Solver.Hardware(
                  EngineRace.faster(
                      List.of(engines.training(), engines.simulation()),
                      EngineRace.timer(job.steadyStates(), job.training(), engines.simulation())),
                  engines.simulation())
              : engines;
      Solver.Result result = train(job, chosen, monitor);
      solved =
          new StoredSolution(
              result.solution().withCode(code),
              equations,
              setting,
              result.certificate(),
              result.curve(),
              chosen.training().name(),
              chosen.training().device(),
              null);
      if (result.certificate().passed()) {
        own.commit(solved);
      }
      monitor.clear();
    }
    log.end(
        found.map(FormatOneSolutions.Found::folder).orElse(own).path(),
        found.isPresent(),
        SolveSummary.of(solved, job));
    judge(run, job, solved.requireCertificate());
    return solved;
  }

  private static Solver.Result train(
      Job job, Solver.Hardware engines, CheckpointingMonitor monitor) {
    try {
      return Solver.solve(job.steadyStates(), job.training(), engines, monitor);
    } catch (UntrustedResultException refusal) {
      throw new UntrustedResultException(
          refusal.getMessage() + LinearSuitability.offerIfSolvable(job.steadyStates()));
    }
  }

  /** The name of the job's solution. */
  static String fingerprint(Job job) {
    Economy economy = job.economy();
    if (job.linear()) {
      return LinearStage.fingerprint(economy);
    }
    return fingerprint(
        job,
        Signature.ofEquations(economy),
        StoredSolution.setting(economy, true),
        Engines.forTraining(job.engine(), warning -> {}));
  }

  private static String fingerprint(Job job, String equations, String setting, Engine engine) {
    Economy economy = job.economy();
    String code = CodeChecksum.of(economy);
    return Checksum.fingerprint(
        economy.definition(),
        equations,
        setting,
        Objects.toString(code, ""),
        Plan.of(job.training(), economy, engine.name()));
  }

  private static void requireSmallEnough(Economy economy) {
    int size = economy.unknowns().size();
    if (size > Methods.MOST_DENSE_UNKNOWNS
        && !(size <= Methods.MOST_SUMMARISED_UNKNOWNS
            && FirstOrderSolution.isSummarised(economy))) {
      throw new BadInputException(
          "the model has "
              + size
              + " values, prices and cells, and the limit for the network is "
              + Methods.MOST_DENSE_UNKNOWNS
              + ", or "
              + Methods.MOST_SUMMARISED_UNKNOWNS
              + " if agents move along one grid and among at most 12 other states. Use smaller"
              + " indices, with grid.NAME."
              + LinearSuitability.offer(economy));
    }
  }

  private static void judge(Run run, Job job, Certificate certificate) {
    if (!certificate.passed()) {
      throw new UntrustedResultException(
          "the solution failed its certificate, and will not be used.\n  "
              + String.join("\n  ", certificate.failures())
              + LinearSuitability.offer(job.economy()).replaceFirst(" ", "\n"));
    }
    Accuracy accuracy = certificate.accuracy();
    if (accuracy != null && accuracy.worstError() > Accuracy.AIM) {
      run.warn(
          "The solution's "
              + Accuracy.describeWorst(accuracy.errors())
              + ", above the aim of "
              + Text.percent(Accuracy.AIM)
              + ". "
              + (accuracy.worstError() > Accuracy.LIMIT
                  ? "It is accepted only because solver.tolerance is set. "
                  : "")
              + job.training().advice()
              + ".");
    }
  }

  /** Makes a stored solution ready to simulate. */
  public static LoadedSolution load(Run run, Job job, StoredSolution stored) {
    return LoadedSolution.load(
        stored.solution(), job.steadyStates(), Engines.forSimulation(job.engine(), run::warn));
  }
}
