package org.deepsam.solver.solve;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.commons.lang3.StringUtils;
import org.deepsam.common.Lazy;
import org.deepsam.common.Progress;
import org.deepsam.common.Seeds;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.solver.certificate.Accuracy;
import org.deepsam.solver.certificate.Certificate;
import org.deepsam.solver.certificate.Certifier;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.firstorder.FirstOrderSolution;
import org.deepsam.solver.firstorder.TimeScales;
import org.deepsam.solver.network.LoadedNetwork;
import org.deepsam.solver.network.MasterEquation;
import org.deepsam.solver.network.MeanSquares;
import org.deepsam.solver.network.Network;
import org.deepsam.solver.network.NetworkSetup;
import org.deepsam.solver.network.Solution;
import org.deepsam.solver.plan.Course;
import org.deepsam.solver.plan.Plan;
import org.deepsam.solver.plan.Round;
import org.deepsam.solver.plan.SolverSettings;
import org.deepsam.solver.steady.Precision;
import org.deepsam.solver.steady.SteadyStates;
import org.deepsam.solver.training.AutomaticSetup;
import org.deepsam.solver.training.Baseline;
import org.deepsam.solver.training.Checkpoint;
import org.deepsam.solver.training.HeldOut;
import org.deepsam.solver.training.Trainer;
import org.deepsam.solver.training.TrainingSamples;

/**
 * Trains a network on an economy's master equation until it is certified, or the budget is spent.
 */
public final class Solver {
  /** Of the fastest rate. A slower mode does not decay at all. */
  private static final double LEAST_DECAY = 1e-7;

  /**
   * The solution may be used only if its certificate has passed.
   *
   * @param curve over all the rounds that were trained
   */
  public record Result(
      Solution solution, Certificate certificate, List<Checkpoint.Measurement> curve) {}

  /** The engine that trains, and the one that simulates. */
  public record Hardware(Engine training, Engine simulation) {
    public Hardware suitedTo(Precision precision) {
      return new Hardware(precision.engine(training), precision.engine(simulation));
    }
  }

  private final Economy economy;
  private final Plan plan;
  private final String advice;
  private final Hardware engines;
  private final SolveMonitor monitor;
  private final Optional<Checkpoint> checkpoint;
  private final List<Checkpoint.Finished> finished = new ArrayList<>();

  private Solver(Economy economy, SolverSettings settings, Hardware engines, SolveMonitor monitor) {
    this.economy = economy;
    plan = Plan.of(settings, economy, engines.training.name());
    advice = settings.advice();
    this.engines = engines;
    this.monitor = monitor;
    checkpoint = monitor.latestCheckpoint();
  }

  /** Any refusal ends with bounds that would do, if narrower ones would. */
  public static Result solve(
      SteadyStates plain, SolverSettings settings, Hardware engines, SolveMonitor monitor) {
    Economy economy = plain.economy();
    BoundsProbe probe = new BoundsProbe(economy, plain);
    Result result;
    try {
      if (economy.bounds().size() > 0) {
        monitor.note("probing the bounds");
        probe.requireMostlyFeasible(monitor::note);
      }
      Precision precision = plain.precision();
      if (precision.isDouble()) {
        monitor.note(
            "the shocks move "
                + precision.smallMoves().get(0)
                + " by too small a share of its level for single precision, so the slower reference"
                + " engine runs");
      }
      result = new Solver(economy, settings, engines.suitedTo(precision), monitor).train(plain);
    } catch (UntrustedResultException e) {
      throw probe
          .proposal()
          .map(bounds -> new UntrustedResultException(e.getMessage() + "\n  " + bounds))
          .orElse(e);
    }
    Certificate certificate = result.certificate;
    return certificate.passed()
        ? result
        : new Result(
            result.solution,
            probe.proposal().map(certificate::withFailure).orElse(certificate),
            result.curve);
  }

  private Result train(SteadyStates plain) {
    FirstOrderSolution firstOrder =
        FirstOrderSolution.at(economy, plain.require(economy.bounds().centre()));
    TimeScales times = firstOrder.times();
    if (!(times.slowestRate() > LEAST_DECAY * times.fastestRate())) {
      throw new UntrustedResultException(
          "the steady state is not unique"
              + economy.bounds().locate(firstOrder.steady().parameters())
              + ", because the drift preserves some total of the distribution. Declare that total"
              + " with conserve, or in a model file, with total.");
    }
    Baseline baseline =
        Baseline.choose(economy, plain, firstOrder, plan.seed(), engines.simulation);
    TrainingSamples samples = new TrainingSamples(baseline, plan);
    Certifier certifier =
        new Certifier(
            economy, baseline.steadyStates(), firstOrder, plan.tolerance(), plan.seed(), advice);
    List<Network> networks = new ArrayList<>();
    Course course = Course.of(plan);
    Untrained untrained = Untrained.NONE;
    while (course.next().isPresent()) {
      Course.Next next = course.next().orElseThrow();
      Optional<Network> earlier =
          next.from() == Course.NONE ? Optional.empty() : Optional.of(networks.get(next.from()));
      if (next.trims()) {
        samples.trim();
      }
      earlier.map(Network::folded).ifPresent(samples::widen);
      HeldOut heldOut = samples.heldOut(engines.training);

      NetworkSetup setup =
          earlier.map(Network::setup).orElseGet(() -> AutomaticSetup.derive(baseline, heldOut));
      Trainer trainer =
          new Trainer(
              new MasterEquation(economy, next.round().architecture(), setup),
              samples,
              heldOut,
              next.round(),
              plan.optimiser(),
              engines.training,
              Seeds.stream(
                  plan.seed(),
                  finished.isEmpty() ? "training" : "training, round " + finished.size()));
      if (networks.isEmpty()) {
        untrained = untrained(trainer, heldOut, certifier);
        Optional<Result> enough =
            untrained.ifPromising().filter(found -> plan.isContentWith(found.certificate));
        if (enough.isPresent()) {
          monitor.note("the first-order solution is accurate, so there is nothing to train");
          return enough.get();
        }
      }
      earlier.ifPresent(trainer::startFrom);
      finished.add(run(trainer, next.round()));
      networks.add(trainer.network());
      MeanSquares residual = trainer.heldOutResidual();
      Certificate certificate = null;
      if (Double.isFinite(residual.weighted()) && next.round().purpose() != Round.Purpose.EXPLORE) {
        certificate = certify(certifier, networks.get(networks.size() - 1), residual, heldOut);
        if (!Course.isAccurate(certificate)) {
          monitor.note(
              "after "
                  + curve().get(curve().size() - 1).step()
                  + " steps, "
                  + verdict(certificate));
        }
      }
      course = course.after(new Course.Result(residual.scaled(), certificate));
    }
    Optional<Certificate> trained =
        course.best() == Course.NONE
            ? Optional.empty()
            : Optional.of(course.certificate(course.best()));
    Optional<Result> rival =
        trained.filter(Course::isAccurate).isPresent()
            ? untrained.ifPromising()
            : untrained.passed.get();
    if (rival.isPresent() && !Course.beats(trained, rival.get().certificate)) {
      monitor.note("training did not improve on the first-order solution, which is kept");
      return new Result(rival.get().solution, rival.get().certificate, curve());
    }
    if (trained.isEmpty()) {
      throw new UntrustedResultException(
          "training diverged. Lower solver.rate"
              + (plan.hints().perturb()
                  ? ", check that the model's perturb gives feasible distributions"
                  : "")
              + ", or narrow the bounds under free.");
    }
    return result(networks.get(course.best()), trained.get(), curve());
  }

  private Result result(
      Network network, Certificate certificate, List<Checkpoint.Measurement> curve) {
    return new Result(
        Solution.of(
            economy,
            network.folded(),
            certificate.spectrum(),
            -certificate.slowestEigenvalue(),
            plan.tolerance()),
        certificate,
        curve);
  }

  /**
   * The network before its first step, which adds nothing to the baseline.
   *
   * @param passed is certified only when it is asked for, and is empty unless it passes
   */
  private record Untrained(boolean promising, Supplier<Optional<Result>> passed) {
    static final Untrained NONE = new Untrained(false, Optional::empty);

    Optional<Result> ifPromising() {
      return promising ? passed.get() : Optional.empty();
    }
  }

  private Untrained untrained(Trainer trainer, HeldOut heldOut, Certifier certifier) {
    MeanSquares residual = trainer.heldOutResidual();
    if (!plan.tolerance().allows(residual)) {
      return Untrained.NONE;
    }
    Network network = trainer.network();
    List<Checkpoint.Measurement> curve =
        List.of(new Checkpoint.Measurement(0, 0, residual.weighted()));
    return new Untrained(
        Plan.isPromising(residual),
        Lazy.of(
            () ->
                Optional.of(certify(certifier, network, residual, heldOut))
                    .filter(Certificate::passed)
                    .map(passed -> result(network, passed, curve))));
  }

  private Certificate certify(
      Certifier certifier, Network network, MeanSquares residual, HeldOut heldOut) {
    return certifier.certify(
        new LoadedNetwork(economy, network.folded(), engines.simulation),
        residual,
        heldOut::starts,
        monitor.progress("certificate"));
  }

  /** Trains one round, or as much of it as the checkpoint has not. */
  private Checkpoint.Finished run(Trainer trainer, Round round) {
    int done = checkpoint.map(saved -> saved.finished().size()).orElse(-1);
    if (finished.size() < done) {
      trainer.restore(checkpoint.orElseThrow().finished().get(finished.size()));
      return trainer.train(Progress.SILENT);
    }
    monitor.note(
        "training for "
            + round.steps()
            + (finished.isEmpty() ? "" : " more")
            + " steps on "
            + engines.training.name());
    if (finished.size() == done) {
      monitor.note("resuming from step " + checkpoint.orElseThrow().stepsInAll());
      trainer.restore(checkpoint.orElseThrow());
    }
    Progress progress = monitor.progress("solve");
    return trainer.train(
        (step, total) -> {
          progress.report(step, total);
          monitor.offerCheckpoint(() -> trainer.checkpoint(finished));
        });
  }

  private static String verdict(Certificate certificate) {
    if (certificate.passed()) {
      return "the "
          + Accuracy.describeWorst(Objects.requireNonNull(certificate.accuracy()).errors());
    }
    return StringUtils.uncapitalize(
        StringUtils.substringBefore(certificate.failures().get(0), ". "));
  }

  /** The rounds' curves, end to end. */
  private List<Checkpoint.Measurement> curve() {
    List<Checkpoint.Measurement> curve = new ArrayList<>();
    for (Checkpoint.Finished round : finished) {
      Checkpoint.Measurement start =
          curve.isEmpty() ? new Checkpoint.Measurement(0, 0, 0) : curve.get(curve.size() - 1);
      round
          .curve()
          .forEach(
              point ->
                  curve.add(
                      new Checkpoint.Measurement(
                          start.step() + point.step(),
                          start.seconds() + point.seconds(),
                          point.heldOutMse())));
    }
    return curve;
  }
}
