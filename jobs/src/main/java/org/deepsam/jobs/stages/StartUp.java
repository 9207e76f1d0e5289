package org.deepsam.jobs.stages;

import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import org.deepsam.jobs.config.Job;
import org.deepsam.jobs.console.Console;
import org.deepsam.jobs.host.Host;
import org.deepsam.jobs.host.LazySpark;
import org.deepsam.jobs.run.Run;
import org.deepsam.solver.engine.nd4j.Backend;

/** Starts Spark and the surrogate's libraries on the core that training leaves idle. */
public final class StartUp {
  private final Host host;
  private final FutureTask<Boolean> task;
  private boolean begun;

  public StartUp(Host host) {
    this.host = host;
    task =
        new FutureTask<>(
            () -> {
              Backend.start();
              var unused = host.spark().get();
            },
            true);
  }

  /** Runs the solve stage, and starts up beside it if it has to train. */
  public StoredSolution solve(Run run, Job job) {
    return SolveStage.run(run, job, "solve", this::begin, this::requireNoFailure);
  }

  private void begin() {
    begun = true;
    host.spark().start();
    LazySpark.inBackground("deepsam-start-up", task);
  }

  /** Lets a failure stop the work at once, and not when the surrogate is reached. */
  private void requireNoFailure() {
    if (task.isDone()) {
      await();
    }
  }

  public void await() {
    try {
      if (begun) {
        task.get();
      }
    } catch (ExecutionException e) {
      throw new IllegalStateException(
          Console.explain(Objects.requireNonNullElse(e.getCause(), e)), e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("interrupted during start-up", e);
    }
  }
}
