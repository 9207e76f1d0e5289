package org.deepsam.jobs.stages;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.deepsam.common.Progress;
import org.deepsam.common.Seeds;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.host.CodeChecksum;
import org.deepsam.jobs.run.Run;
import org.deepsam.jobs.run.RunDirectory;
import org.deepsam.jobs.run.StageFolder;
import org.deepsam.simulation.storage.Checksum;
import org.deepsam.simulation.storage.Json;
import org.deepsam.solver.certificate.Accuracy;
import org.deepsam.solver.certificate.Certificate;
import org.deepsam.solver.certificate.Certifier;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.Signature;
import org.deepsam.solver.economy.SteadyState;
import org.deepsam.solver.engine.Engine;
import org.deepsam.solver.firstorder.FirstOrderSolution;
import org.deepsam.solver.network.Architecture;
import org.deepsam.solver.network.LoadedNetwork;
import org.deepsam.solver.network.MeanSquares;
import org.deepsam.solver.network.Network;
import org.deepsam.solver.paths.Batch;
import org.deepsam.solver.paths.Start;
import org.deepsam.solver.plan.SolverSettings;
import org.deepsam.solver.solve.Solver;
import org.deepsam.solver.steady.Precision;
import org.deepsam.solver.steady.SteadyStateSolver;
import org.deepsam.solver.training.Perturbation;

/**
 * Finds a solution that is named by its settings as they were written, and not by a plan. One with
 * no record of its accuracy or of a plug-in's code is used only if it passes today's certificate,
 * and from then on only with the code that it passed with.
 */
public final class FormatOneSolutions {
  /** Holds a file for each such solution of a plug-in, with the checksum of its code. */
  private static final String CODE_FOLDER = "_code";

  /** A solution and where it is. */
  record Found(StageFolder folder, StoredSolution stored) {}

  /** The settings as they name a solution with no record of its accuracy. */
  record Settings(
      Architecture architecture,
      int steps,
      int batch,
      double rate,
      double warmUp,
      String optimiser,
      int threads,
      double tolerance,
      long seed,
      List<Map<String, Double>> homotopy) {}

  private FormatOneSolutions() {}

  static Optional<Found> find(Run run, Job job, Solver.Hardware engines, Precision precision) {
    Economy economy = job.economy();
    // Such a solution may rest on rounding, or on a condition that was not a number.
    if (run.directory().folder().child("solve").list().isEmpty()
        || precision.isDouble()
        || Signature.needsExactChoices(economy)) {
      return Optional.empty();
    }
    String engine = engines.training().name();
    return first(run, economy, namesWithAccuracy(job, engine))
        .or(
            () ->
                first(run, economy, namesWithoutAccuracy(job, engine))
                    .flatMap(found -> recertified(run, job, engines.simulation(), found)));
  }

  private static Optional<Found> first(Run run, Economy economy, Stream<String> names) {
    return names
        .map(name -> run.directory().stage("solve", name))
        .flatMap(
            folder ->
                folder.load(StoredSolution.class).map(stored -> new Found(folder, stored)).stream())
        .filter(
            found ->
                found.stored.isFor(economy)
                    && !hasOtherCode(run.directory(), found.folder.path(), economy))
        .findFirst();
  }

  /** The network may add to the first-order solution, or to the steady state. */
  private static Stream<String> namesWithAccuracy(Job job, String engine) {
    Economy economy = job.economy();
    ObjectNode settings =
        ((ObjectNode) Json.tree(job.training())).put("batch", batch(job.training()));
    String equations = Signature.ofEquations(economy);
    String code = Objects.toString(CodeChecksum.of(economy), "");
    return Stream.of(true, false)
        .map(
            onFirstOrder ->
                Checksum.fingerprint(
                    economy.definition(),
                    equations,
                    StoredSolution.setting(economy, onFirstOrder),
                    code,
                    settings,
                    engine));
  }

  private static Stream<String> namesWithoutAccuracy(Job job, String engine) {
    Economy economy = job.economy();
    SolverSettings given = job.training();
    if (!given.starts().isEmpty() || given.budget() != null) {
      return Stream.empty();
    }
    Settings settings =
        new Settings(
            new Architecture(
                Collections.nCopies(given.layers(), Objects.requireNonNullElse(given.width(), 64)),
                given.activation()),
            Objects.requireNonNullElse(given.steps(), economy.bounds().size() == 0 ? 1000 : 8000),
            batch(given),
            Objects.requireNonNullElse(given.rate(), 0.015),
            given.warmUp(),
            given.optimiser(),
            Objects.requireNonNullElse(given.threads(), 1),
            Objects.requireNonNullElse(given.tolerance(), 1e-6),
            given.seed(),
            given.homotopy());
    String name =
        Checksum.fingerprint(
            economy.definition(), Signature.ofEquations(economy), settings, engine);
    return Stream.of(name, Checksum.fingerprint(name, Signature.ofNetworkSetting(economy)));
  }

  private static int batch(SolverSettings given) {
    return Objects.requireNonNullElse(given.batch(), 128);
  }

  private static Certificate certificate(
      Job job, StoredSolution stored, Engine engine, Progress progress) {
    Economy economy = job.economy();
    Network network = stored.solution().requireNetwork();
    SteadyStateSolver steadyStates = network.steadyStates(job.steadyStates());
    FirstOrderSolution firstOrder =
        FirstOrderSolution.at(economy, steadyStates.require(economy.bounds().centre()));
    SteadyState steady = firstOrder.steady();
    long seed = job.training().seed();
    SplittableRandom random = Seeds.stream(seed, "samples");
    Certificate found =
        new Certifier(
                economy,
                steadyStates,
                firstOrder,
                stored.solution().residualTolerance(),
                seed,
                job.training().advice())
            .certify(
                new LoadedNetwork(economy, network, engine),
                new MeanSquares(stored.requireCertificate().heldOutMse(), Double.NaN),
                () ->
                    Stream.generate(
                            () -> Start.at(steady, Perturbation.sample(economy, steady, random)))
                        .limit(Batch.LANES / 4)
                        .toList(),
                progress);
    // Such a network has no residual sizes, so nothing was scaled.
    Accuracy unscaled =
        new Accuracy(Double.NaN, Double.NaN, Objects.requireNonNull(found.accuracy()).errors());
    return new Certificate(
        found.heldOutMse(),
        found.pathMse(),
        found.slowestEigenvalue(),
        found.spectrum(),
        found.failures(),
        unscaled);
  }

  private static Optional<Found> recertified(Run run, Job job, Engine engine, Found found) {
    StoredSolution stored = found.stored;
    Certificate today = certificate(job, stored, engine, run.console().progress("certificate"));
    if (!today.passed() || (job.training().tolerance() == null && today.error() > Accuracy.LIMIT)) {
      run.console()
          .note(
              "solve: "
                  + found.folder.path()
                  + " does not pass the certificate, so the model is solved again");
      return Optional.empty();
    }
    String code = CodeChecksum.of(job.economy());
    if (code != null
        && run.directory().folder().read(CODE_FOLDER + "/" + found.folder.path()).isEmpty()) {
      run.console()
          .warn(
              found.folder.path()
                  + " has no record of the plug-in's classes. It passes the certificate with the"
                  + " present ones, and is reused. If you have changed the plug-in since it was"
                  + " solved, choose a new --out.");
      run.publish(CODE_FOLDER + "/" + found.folder.path(), code);
    }
    return Optional.of(new Found(found.folder, stored.with(today)));
  }

  /** Whether the solution at this path has been used with other code than the economy's. */
  public static boolean hasOtherCode(RunDirectory directory, String path, Economy economy) {
    return directory
        .folder()
        .read(CODE_FOLDER + "/" + path)
        .filter(code -> !new String(code, StandardCharsets.UTF_8).equals(CodeChecksum.of(economy)))
        .isPresent();
  }
}
