package org.deepsam.jobs.console;

import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Timer;
import java.util.TimerTask;
import java.util.function.Supplier;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Progress;
import org.deepsam.common.Text;
import org.deepsam.common.UntrustedResultException;

/** Progress and warnings, on standard error. */
public final class Console {
  private static final double FIRST_REPORT_SECONDS = 1.5;

  /** Until the JIT has run, the pace of the first few steps says nothing. */
  private static final double WARM_UP_SECONDS = 8;

  private static final double LEAST_GAP_SECONDS = 4;

  private static final Duration LONGEST_SILENCE = Duration.ofSeconds(20);

  private final PrintWriter err;
  private long lastSpoke = System.nanoTime();

  public Console(PrintWriter err) {
    this.err = err;
  }

  public synchronized void note(String message) {
    lastSpoke = System.nanoTime();
    err.println(printable(message));
    err.flush();
  }

  /**
   * Does some work, and says that it is still going whenever nothing else has been said for a
   * while.
   */
  public <T> T withHeartbeat(Supplier<T> work) {
    return withHeartbeat(LONGEST_SILENCE, work);
  }

  <T> T withHeartbeat(Duration silence, Supplier<T> work) {
    long started = System.nanoTime();
    Timer timer = new Timer("deepsam-heartbeat", true);
    long period = Math.max(1, silence.toMillis() / 10);
    timer.schedule(
        new TimerTask() {
          @Override
          public void run() {
            breakSilence(silence, (System.nanoTime() - started) * 1e-9);
          }
        },
        period,
        period);
    try {
      return work.get();
    } finally {
      timer.cancel();
    }
  }

  /** The pauses lengthen with the job, so that a long one's log stays short. */
  private synchronized void breakSilence(Duration silence, double elapsed) {
    if ((double) (System.nanoTime() - lastSpoke)
        >= Math.max((double) silence.toNanos(), elapsed / 8 * 1e9)) {
      note("still working, after " + duration(elapsed));
    }
  }

  public void warn(String message) {
    note("warning: " + message);
  }

  /** A user's text must not reach a terminal as control codes. */
  public static String printable(String text) {
    return text.replaceAll("[\\p{Cc}&&[^\\n\\t]]", "?");
  }

  /** Reports ever less often, with the time left at the pace since the first report. */
  public Progress progress(String stage) {
    return new Progress() {
      private long started;
      private long doneAtStart = -1;
      private double nextReport = FIRST_REPORT_SECONDS;

      @Override
      public void report(long done, long total) {
        if (doneAtStart < 0) {
          started = System.nanoTime();
          doneAtStart = done;
        }
        double elapsed = (System.nanoTime() - started) * 1e-9;
        if (elapsed >= nextReport
            && (done - doneAtStart) * (elapsed < WARM_UP_SECONDS ? 50 : total) >= total
            && done < total) {
          nextReport = elapsed + Math.max(LEAST_GAP_SECONDS, elapsed / 10);
          note(
              stage
                  + ": "
                  + 100 * done / total
                  + "%, about "
                  + duration(elapsed * (total - done) / (done - doneAtStart))
                  + " remaining");
        }
      }
    };
  }

  public static String duration(double seconds) {
    if (seconds < 100) {
      return Text.rounded(seconds, 2) + " s";
    }
    return seconds < 6000
        ? Text.rounded(seconds / 60, 2) + " min"
        : Text.rounded(seconds / 3600, 2) + " h";
  }

  /** One plain sentence on why a job failed. */
  public static String explain(Throwable error) {
    if (ExceptionUtils.indexOfType(error, OutOfMemoryError.class) >= 0) {
      return "out of memory. Raise DEEPSAM_MEMORY, or Spark's driver and executor memory.";
    }
    boolean worded =
        error instanceof BadInputException
            || error instanceof UntrustedResultException
            || error instanceof UncheckedIOException
            || error instanceof IllegalStateException;
    return worded && error.getMessage() != null
        ? error.getMessage()
        : error.toString().lines().findFirst().orElse("");
  }
}
