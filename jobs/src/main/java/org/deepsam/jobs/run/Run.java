package org.deepsam.jobs.run;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import org.apache.hadoop.util.ShutdownHookManager;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Progress;
import org.deepsam.common.Text;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.jobs.console.Console;
import org.deepsam.simulation.storage.Folder;
import org.deepsam.simulation.storage.Json;
import org.jspecify.annotations.Nullable;

/** One command's hold on a run directory. It keeps {@code run.json} true from start to finish. */
public final class Run {
  /** Above Spark's and the file systems' own hooks, so that they are still open. */
  private static final int SHUTDOWN_PRIORITY = 200;

  private static final Duration DEAD_AFTER = Duration.ofSeconds(20);

  /** A live run's write can stall for a minute before a remote file system retries it. */
  private static final Duration REMOTE_DEAD_AFTER = Duration.ofMinutes(2);

  /**
   * Says which of a directory's results are current, and marks the others where people see them.
   */
  public interface Review {
    Map<String, ResultStatus> of(Run run, RunRecord record);
  }

  private final RunDirectory directory;
  private final Review review;
  private final Console console;
  private final Lease lease;
  private final Optional<RunRecord> earlier;
  private final Map<String, StageRecord> stages = new LinkedHashMap<>();
  private final List<String> warnings = new ArrayList<>();
  private @Nullable Provenance provenance;
  private boolean finished;
  private volatile boolean badInput;

  private Run(RunDirectory directory, Console console, Review review) {
    this.review = review;
    this.directory = directory;
    this.console = console;
    earlier = directory.record();
    try {
      lease =
          new Lease(
              directory.folder(),
              directory.folder().isLocal() ? DEAD_AFTER : REMOTE_DEAD_AFTER,
              console::note);
    } catch (UncheckedIOException e) {
      throw new BadInputException(
          "--out " + directory.folder() + " cannot be written to: " + Text.rootMessage(e), e);
    }
  }

  /** Does the work under a lease, and records how it ended. */
  public static <T> T perform(
      RunDirectory directory,
      Provenance provenance,
      Console console,
      Review review,
      Function<Run, T> work) {
    Run run = new Run(directory, console, review);
    Runnable onSignal = () -> run.finish("the process was stopped by a signal");
    ShutdownHookManager.get().addShutdownHook(onSignal, SHUTDOWN_PRIORITY);
    try {
      run.provenance = provenance;

      directory.folder().deleteAllBut(name -> !name.startsWith(Folder.DRAFT));
      run.save(RunStatus.RUNNING, null);
      T result = work.apply(run);
      run.finish(null);
      return result;
    } catch (RuntimeException | Error e) {
      run.fail(e);
      throw e;
    } finally {
      if (!ShutdownHookManager.get().isShutdownInProgress()) {
        ShutdownHookManager.get().removeShutdownHook(onSignal);
      }
    }
  }

  /** For a job that was refused before it began. The earlier stages stay on record, and usable. */
  public static void recordRefusal(
      RunDirectory directory, RuntimeException refusal, Console console, Review review) {
    try {
      Run run = new Run(directory, console, review);
      directory
          .record()
          .ifPresent(
              last -> {
                run.provenance = last.provenance();
                run.stages.putAll(last.endedStages());
              });
      run.fail(refusal);
    } catch (RuntimeException e) {
      refusal.addSuppressed(e);
    }
  }

  public RunDirectory directory() {
    return directory;
  }

  public Provenance provenance() {
    return Objects.requireNonNull(provenance);
  }

  public Console console() {
    return console;
  }

  /** Shown now, and kept with the result. */
  public synchronized void warn(String warning) {
    if (!warnings.contains(warning)) {
      warnings.add(warning);
      console.warn(warning);
    }
  }

  public synchronized List<String> warnings() {
    return List.copyOf(warnings);
  }

  public synchronized boolean hasEnded(String stage) {
    return stages.containsKey(stage);
  }

  /**
   * Keeps a stage of the run before on record, if it is intact and that run's inputs still hold.
   */
  public synchronized void keep(String stage, Predicate<Provenance> holds) {
    earlier
        .filter(record -> record.provenance() != null && holds.test(record.provenance()))
        .map(record -> record.endedStages().get(stage))
        .filter(
            kept ->
                kept.path().matches(stage + "/[\\w-]+")
                    && new StageFolder(directory.folder(), kept.path()).wasCommitted())
        .ifPresent(
            kept -> {
              stages.putIfAbsent(stage, new StageRecord(kept.path(), 0, true, kept.details()));
              save(RunStatus.RUNNING, null);
            });
  }

  /** The result of a stage that is on record. */
  public synchronized <T> Optional<T> result(String stage, Class<T> type) {
    return Optional.ofNullable(stages.get(stage))
        .flatMap(ended -> new StageFolder(directory.folder(), ended.path()).load(type));
  }

  /** Starts the clock on a stage. */
  public StageLog begin(String stage) {
    return new StageLog(stage);
  }

  /** Replaces a result that people read. The name is relative to the directory. */
  public void publish(String name, String text) {
    requireLease();
    directory.folder().replace(name, text);
  }

  /** Stops a run that another has taken for dead, before it deletes or replaces anything. */
  public void requireLease() {
    if (!lease.isHeld()) {
      throw new UntrustedResultException(
          "another run has taken over "
              + directory.folder()
              + ", after this one stopped answering");
    }
  }

  private synchronized void save(RunStatus status, @Nullable String error) {
    RunRecord record =
        new RunRecord(
            RunDirectory.FORMAT,
            status,
            error,
            error == null ? null : badInput ? 2 : 1,
            provenance,
            provenance == null ? null : stages,
            warnings,
            null,
            null,
            status == RunStatus.RUNNING ? null : Instant.now().toString());
    try {
      record = record.with(review.of(this, record));
    } catch (UncheckedIOException e) {
      // A failure must go on record even where the results cannot be read or marked.
      if (error == null) {
        throw e;
      }
    }
    publish(RunDirectory.RECORD, Json.pretty(record));
    if (status == RunStatus.SUCCEEDED) {
      record.warnOfOutdated(console);
    }
  }

  private void fail(Throwable error) {
    badInput = error instanceof BadInputException;
    try {
      finish(Console.explain(error));
    } catch (RuntimeException e) {
      error.addSuppressed(e);
    }
  }

  private synchronized void finish(@Nullable String error) {
    if (!finished) {
      if (error == null) {
        // If this fails, the run is still open for its failure to be recorded.
        save(RunStatus.SUCCEEDED, null);
      }
      finished = true;
      try (lease) {
        if (error != null) {
          save(RunStatus.FAILED, error);
        }
      }
    }
  }

  /** One stage's entry in {@code run.json}. */
  public final class StageLog {
    private final String stage;
    private final long started = System.nanoTime();

    private StageLog(String stage) {
      this.stage = stage;
    }

    /** The stage's stored result, with a note if it was there but is damaged. */
    public <T> Optional<T> reuse(StageFolder folder, Class<T> type, Predicate<T> intact) {
      Optional<T> result = folder.load(type).filter(intact);
      if (result.isEmpty() && folder.wasCommitted()) {
        console.note(
            stage
                + ": a file in "
                + folder.path()
                + " is damaged or missing, and will be made again");
      }
      return result;
    }

    public Progress progress() {
      return console.progress(stage);
    }

    public void end(String path, boolean reused, Record summary) {
      double seconds = Math.round((System.nanoTime() - started) * 1e-6) / 1e3;
      console.note(
          stage + ": " + (reused ? "reused " + path : "finished in " + Console.duration(seconds)));
      synchronized (Run.this) {
        stages.put(stage, new StageRecord(path, seconds, reused, (ObjectNode) Json.tree(summary)));
        if (!finished) {
          save(RunStatus.RUNNING, null);
        }
      }
    }
  }
}
