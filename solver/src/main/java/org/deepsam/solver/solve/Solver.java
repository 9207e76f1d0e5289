package org.deepsam.solver.solve;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.deepsam.common.Progress;
import org.deepsam.common.Seeds;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.solver.certificate.Accuracy;
import org.deepsam.solver.certificate.Certificate;
import org.deepsam.solver.certificate.Certifier;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.equilibrium.FirstOrderSolution;
import org.deepsam.solver.equilibrium.Precision;
import org.deepsam.solver.equilibrium.SteadyStateSolver;
import org.deepsam.solver.equilibrium.SteadyStates;
import org.deepsam.solver.paths.Batch;
import org.deepsam.solver.paths.Start;
import org.deepsam.solver.paths.TimeScales;
import org.deepsam.solver.solution.LoadedNetwork;
import org.deepsam.solver.solution.MasterEquation;
import org.deepsam.solver.solution.MeanSquares;
import org.deepsam.solver.solution.Network;
import org.deepsam.solver.solution.NetworkSetup;
import org.deepsam.solver.solution.Solution;
import org.deepsam.solver.solution.Tolerance;
import org.deepsam.solver.training.AutomaticSetup;
import org.deepsam.solver.training.Checkpoint;
import org.deepsam.solver.training.HeldOut;
import org.deepsam.solver.training.Homotopy;
import org.deepsam.solver.training.Perturbation;
import org.deepsam.solver.training.Round;
import org.deepsam.solver.training.Trainer;
import org.deepsam.solver.training.TrainingSamples;
import org.deepsam.solver.training.TrainingSettings;

/**
 * Trains a network on an economy's master equation until it is certified, or the budget is spent.
 */
public final class Solver {
  /**
   * A round that leaves more than this share of the last one's shortfall shows that more will not
   * do.
   */
  private static final double LEAST_GAIN = 0.8;

  /**
   * A round that ends with this many times the last one's mean squared residual has gone astray.
   */
  private static final double SETBACK = 100;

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
  private final TrainingSettings settings;
  private final Hardware engines;
  private final SolveMonitor monitor;
  private final Optional<Checkpoint> checkpoint;
  private final List<Checkpoint.Finished> finished = new ArrayList<>();

  private Solver(
      Economy economy, TrainingSettings settings, Hardware engines, SolveMonitor monitor) {
    this.economy = economy;
    this.settings = settings;
    this.engines = engines;
    this.monitor = monitor;
    checkpoint = monitor.latestCheckpoint();
  }

  /** Any refusal ends with bounds that would do, if narrower ones would. */
  public static Result solve(
      Economy economy, TrainingSettings settings, Hardware engines, SolveMonitor monitor) {
    SteadyStates plain = SteadyStates.sharedAtMeanState(economy);
    BoundsProbe probe = new BoundsProbe(economy, plain);
    Result result;
    try {
      if (economy.bounds().size() > 0) {
        monitor.note("probing the bounds");
        probe.requireMostlyFeasible(monitor::note);
      }
      Precision precision = Precision.of(economy);
      if (precision.isDouble()) {
        monitor.note(
            "the shocks move "
                + precision.smallMoves().get(0)
                + " by too small a share of its level for single precision, so the slower reference"
                + " engine runs");
      }
      result =
          new Solver(economy, settings, engines.suitedTo(precision), monitor)
              .train(Preparation.of(economy, plain));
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

  /** Certifies a solution that was stored without its accuracy, under its model's present code. */
  public static Certificate recertify(
      Economy economy,
      Solution solution,
      double heldOutMse,
      TrainingSettings settings,
      Engine engine,
      Progress progress) {
    SteadyStateSolver steadyStates = solution.network().steadyStates(economy);
    FirstOrderSolution firstOrder =
        FirstOrderSolution.at(economy, steadyStates.require(economy.bounds().centre()));
    SplittableRandom random = Seeds.stream(settings.seed(), "samples");
    Certificate certificate =
        new Certifier(
                economy,
                steadyStates,
                firstOrder,
                TimeScales.of(firstOrder),
                solution.residualTolerance(),
                settings.seed(),
                settings.advice())
            .certify(
                new LoadedNetwork(economy, solution.network(), engine),
                new MeanSquares(heldOutMse, Double.NaN),
                () ->
                    Stream.generate(
                            () ->
                                Start.at(
                                    firstOrder.steady(),
                                    Perturbation.sample(economy, firstOrder.steady(), random)))
                        .limit(Batch.LANES / 4)
                        .toList(),
                progress);
    // Such a network has no residual sizes, so nothing was scaled.
    Accuracy unscaled =
        new Accuracy(
            Double.NaN, Double.NaN, Objects.requireNonNull(certificate.accuracy()).errors());
    return new Certificate(
        heldOutMse,
        certificate.pathMse(),
        certificate.slowestEigenvalue(),
        certificate.spectrum(),
        certificate.failures(),
        unscaled);
  }

  private Result train(Preparation prepared) {
    TrainingSamples samples = prepared.samples(settings, engines.simulation);
    HeldOut heldOut = samples.heldOut(engines.training);
    NetworkSetup setup =
        AutomaticSetup.derive(economy, prepared.firstOrder(), prepared.times(), heldOut);
    Tolerance tolerance = settings.residualTolerance();
    Certifier certifier =
        new Certifier(
            economy,
            prepared.steadyStates(),
            prepared.firstOrder(),
            prepared.times(),
            tolerance,
            settings.seed(),
            settings.advice());
    List<Round> rounds = settings.rounds(economy);
    Optional<Network> latest = Optional.empty();
    Optional<Result> best = Optional.empty();
    double latestResidual = 1;
    int setbacks = 0;
    boolean derailed = false;
    for (Round planned : rounds) {
      if (planned.purpose() == Round.Purpose.RESCUE
          && best.filter(result -> result.certificate.passed()).isPresent()) {
        break;
      }
      if (derailed && samples.trim()) {
        heldOut = samples.heldOut(engines.training);
        setup = AutomaticSetup.derive(economy, prepared.firstOrder(), prepared.times(), heldOut);
        latest = Optional.empty();
        latestResidual = 1;
      } else if (latest.isPresent()) {
        samples.widen(latest.get().folded());
        heldOut = samples.heldOut(engines.training);
      }
      Round round = (latest.isEmpty() ? planned.afresh(rounds.get(0)) : planned).after(setbacks);
      Trainer trainer =
          trainer(
              new MasterEquation(economy, round.architecture(), setup), samples, heldOut, round);
      latest.ifPresent(trainer::startFrom);
      finished.add(run(trainer, round, setup, latest.isEmpty()));
      MeanSquares residual = trainer.heldOutResidual();
      // The next round starts again from the last sound weights if this one has gone astray.
      boolean sound = residual.scaled() < latestResidual * (latest.isEmpty() ? 1 : SETBACK);
      derailed = !sound;
      if (sound) {
        latest = Optional.of(trainer.network());
        latestResidual = residual.scaled();
      } else {
        setbacks++;
      }
      if (Double.isFinite(residual.weighted()) && round.purpose() != Round.Purpose.EXPLORE) {
        Network network = (sound ? latest.orElseThrow() : trainer.network()).folded();
        Certificate certificate =
            certifier.certify(
                new LoadedNetwork(economy, network, engines.simulation),
                residual,
                heldOut::starts,
                monitor.progress("certificate"));
        boolean gained =
            best.map(result -> hasGained(certificate, result.certificate)).orElse(true);
        if (best.isEmpty() || isBetter(certificate, best.get().certificate)) {
          best =
              Optional.of(
                  new Result(
                      Solution.of(
                          economy,
                          network,
                          certificate.spectrum(),
                          -certificate.slowestEigenvalue(),
                          tolerance),
                      certificate,
                      List.of()));
        }
        if (!(certificate.slowestEigenvalue() < 0)) {
          // Least squares would only perfect an explosive solution, so the next round starts anew.
          derailed = true;
          latest = Optional.empty();
          latestResidual = 1;
        }
        if (certificate.passed() && !(certificate.error() > Accuracy.AIM)) {
          break;
        }
        monitor.note(
            "after " + curve().get(curve().size() - 1).step() + " steps, " + verdict(certificate));
        if (settings.budget() == null && sound && finished.size() > 2 && !gained) {
          break;
        }
      }
    }
    Result result =
        best.orElseThrow(
            () ->
                new UntrustedResultException(
                    "training diverged. Lower solver.rate"
                        + (economy.hints().perturb()
                            ? ", check that the model's perturb gives feasible distributions"
                            : "")
                        + ", or narrow the bounds under free."));
    return new Result(result.solution, result.certificate, curve());
  }

  private Trainer trainer(
      MasterEquation equation, TrainingSamples samples, HeldOut heldOut, Round round) {
    SplittableRandom random =
        Seeds.stream(
            settings.seed(),
            finished.isEmpty() ? "training" : "training, round " + finished.size());
    return new Trainer(
        equation, samples, heldOut, round, settings.optimiser(), engines.training, random);
  }

  /** Trains one round, or as much of it as the checkpoint has not. */
  private Checkpoint.Finished run(
      Trainer trainer, Round round, NetworkSetup setup, boolean fromNewWeights) {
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
    } else if (fromNewWeights) {
      homotopy(trainer, round, setup);
    }
    Progress progress = monitor.progress("solve");
    return trainer.train(
        (step, total) -> {
          progress.report(step, total);
          monitor.offerCheckpoint(() -> trainer.checkpoint(finished));
        });
  }

  private void homotopy(Trainer trainer, Round round, NetworkSetup setup) {
    if (economy.isHandTuned()) {
      Homotopy.prepare(
          trainer,
          economy,
          settings,
          easier -> {
            TrainingSamples samples =
                Preparation.of(easier, SteadyStates.atMeanState(easier))
                    .samples(settings, engines.simulation);
            return trainer(
                new MasterEquation(easier, round.architecture(), setup),
                samples,
                samples.heldOut(engines.training),
                round);
          },
          stage -> monitor.progress("homotopy " + stage));
    }
  }

  private static boolean isBetter(Certificate one, Certificate other) {
    return one.passed() == other.passed() ? !(shortfall(one) > shortfall(other)) : one.passed();
  }

  /** A refused solution is worth more work while its residual falls, even if its error has not. */
  private static boolean hasGained(Certificate now, Certificate before) {
    return shortfall(now) < LEAST_GAIN * shortfall(before)
        || (!before.passed() && (now.passed() || now.heldOutMse() < before.heldOutMse() / 2));
  }

  /** How far a network is from the aim. It falls with both the error and the residual. */
  private static double shortfall(Certificate certificate) {
    double residual = Math.sqrt(Objects.requireNonNull(certificate.accuracy()).scaledHeldOutMse());
    return certificate.passed()
        ? certificate.error()
        : residual + (Double.isFinite(certificate.error()) ? certificate.error() : 1);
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
