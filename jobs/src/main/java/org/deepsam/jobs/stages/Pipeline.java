package org.deepsam.jobs.stages;

import org.deepsam.solver.engine.nd4j.Backend;
import org.deepsam.simulation.storage.Checksum;
import org.deepsam.solver.Engines;
import org.deepsam.surrogate.estimation.Estimate;
import org.deepsam.surrogate.estimation.Estimator;
import java.util.concurrent.FutureTask;
import org.deepsam.jobs.run.History;
import org.deepsam.jobs.host.Host;
import org.apache.spark.api.java.JavaSparkContext;
import org.deepsam.jobs.config.Job;
import org.deepsam.simulation.storage.Json;
import org.deepsam.surrogate.estimation.Objective;
import java.util.Optional;
import org.deepsam.jobs.run.Provenance;
import org.deepsam.jobs.run.Run;
import org.deepsam.simulation.paths.SolvedEconomy;
import org.deepsam.jobs.run.StageFolder;
import org.deepsam.surrogate.fit.Surrogate;
import org.deepsam.surrogate.estimation.SweptModel;

/** Runs the stages in order, up to the one asked for. */
public final class Pipeline {
  private final Run run;
  private final Job job;
  private final Host host;
  private final Provenance provenance;

  public Pipeline(Run run, Job job, Host host, Provenance provenance) {
    this.provenance = provenance;
    this.run = run;
    this.job = job;
    this.host = host;
    job.warnings().forEach(run::warn);
  }

  public Solved solve() {
    return SolveStage.run(run, job, () -> {});
  }

  public SweepStage.Swept sweep() {
    return SweepStage.run(run, job, host, load(SolveStage.run(run, job, host::startSpark)), true);
  }

  public Estimate estimate(Objective objective) {
    Solved solved = SolveStage.run(run, job, this::startEverything);
    SolvedEconomy economy = load(solved);
    SweepStage.Swept swept = SweepStage.run(run, job, host, economy, false);
    Surrogate surrogate = SurrogateStage.run(run, job, host, swept, objective.targets());
    SweptModel model = new SweptModel(economy, swept.table(), surrogate, objective.targets());
    model.caveats().forEach(run::warn);

    Run.StageLog log = run.begin("estimate");
    StageFolder folder = run.directory().stage("estimate", Checksum.fingerprint(swept.folder().path(), job.sweep().surrogateTraining(), objective));
    Optional<Estimate> stored = log.reuse(folder, Estimate.class, estimate -> true);
    Estimate own = stored.orElseGet(() -> {
      Estimate fresh = new Estimator(job.economy().box(), objective, model).estimate(job.training().seed());
      folder.commit(fresh);
      return fresh;
    });
    Estimate estimate = own.withWarningsFirst(run.warnings());
    History history = new History(run.directory());
    history.append(new History.Entry(folder.path(), solved.engine(), provenance, estimate));
    run.publish("estimate.json", Json.pretty(estimate));
    log.end(folder, stored.isPresent(), Json.object().put("objective", estimate.objective()));
    own.warnings().forEach(run::warn);
    return estimate;
  }

  /** Spark and ND4J each take seconds to start, on a core that training leaves idle. */
  private void startEverything() {
    FutureTask<JavaSparkContext> spark = host.startSpark();
    Host.inBackground("deepsam-nd4j", new FutureTask<>(() -> {
      JavaSparkContext started = spark.get();
      Backend.start();
      return started;
    }));
  }

  public SolvedEconomy load(Solved solved) {
    return SolvedEconomy.load(solved.solution(), Engines.forSimulation(job.engine(), run::warn));
  }
}
