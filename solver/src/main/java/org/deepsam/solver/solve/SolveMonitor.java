package org.deepsam.solver.solve;

import java.util.Optional;
import java.util.function.Supplier;
import org.deepsam.common.Progress;
import org.deepsam.solver.training.Checkpoint;

/** Hears how a solve is going, and may keep checkpoints so that it can resume. */
public interface SolveMonitor {
  SolveMonitor SILENT = new SolveMonitor() {};

  default void note(String message) {}

  default Progress progress(String task) {
    return Progress.SILENT;
  }

  /** The last checkpoint of an interrupted solve of the same problem. */
  default Optional<Checkpoint> latestCheckpoint() {
    return Optional.empty();
  }

  /** Called after every training step. A checkpoint is made only if it is asked for. */
  default void offerCheckpoint(Supplier<Checkpoint> checkpoint) {}
}
