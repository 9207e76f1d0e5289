package org.deepsam.jobs.stages;

import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.deepsam.common.Progress;
import org.deepsam.jobs.console.Console;
import org.deepsam.simulation.storage.Checksum;
import org.deepsam.simulation.storage.Folder;
import org.deepsam.simulation.storage.Json;
import org.deepsam.solver.solve.SolveMonitor;
import org.deepsam.solver.training.Checkpoint;
import org.jspecify.annotations.Nullable;

/**
 * Shows a solve's progress, and saves its training as it goes, so that a killed run resumes. A
 * file's name ends in its checksum.
 */
final class CheckpointingMonitor implements SolveMonitor {
  private static final String PREFIX = "checkpoint-";
  private static final long LEAST_GAP_NANOS = TimeUnit.SECONDS.toNanos(3);

  /** Keeps saving to a few percent of the time, however slow the file system. */
  private static final int GAP_PER_SAVE = 30;

  private final Console console;
  private final Folder folder;
  private final Runnable eachStep;

  private @Nullable Long due;

  CheckpointingMonitor(Console console, Folder folder, Runnable eachStep) {
    this.eachStep = eachStep;
    this.console = console;
    this.folder = folder;
  }

  @Override
  public void note(String message) {
    console.note("solve: " + message);
  }

  @Override
  public Progress progress(String task) {
    return console.progress(task);
  }

  @Override
  public Optional<Checkpoint> latestCheckpoint() {
    return folder.list().stream()
        .filter(name -> name.matches(PREFIX + "\\d+-\\p{XDigit}+\\.json"))
        .sorted(Comparator.reverseOrder())
        .flatMap(name -> folder.readVerified(name, name.replaceAll(".*-|\\.json", "")).stream())
        .findFirst()
        .map(bytes -> Json.read(bytes, Checkpoint.class));
  }

  @Override
  public void offerCheckpoint(Supplier<Checkpoint> offered) {
    eachStep.run();
    long now = System.nanoTime();
    if (due == null) {
      due = now + LEAST_GAP_NANOS;
    } else if (now - due >= 0) {
      Checkpoint checkpoint = offered.get();
      byte[] bytes = Json.bytes(checkpoint);
      String name =
          String.format(
              Locale.ROOT, "%s%09d-%s.json", PREFIX, checkpoint.stepsInAll(), Checksum.of(bytes));
      folder.write(name, bytes);
      folder.deleteAllBut(other -> other.equals(name) || !other.startsWith(PREFIX));
      due = System.nanoTime() + Math.max(LEAST_GAP_NANOS, GAP_PER_SAVE * (System.nanoTime() - now));
    }
  }

  void clear() {
    folder.deleteAllBut(name -> !name.startsWith(PREFIX));
  }
}
