package org.deepsam.jobs.run;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.simulation.storage.Folder;
import org.deepsam.simulation.storage.Json;

/**
 * The right to write to a run directory. Each contender writes its own file and keeps changing it,
 * so this needs no atomic create or rename and no agreement between clocks. A file that stops
 * changing belongs to a dead run.
 */
final class Lease implements AutoCloseable {
  /** The contents of a lease's file. */
  record Holder(String machine, String host, long pid, String since, long beat) {}

  private static final String FOLDER = "_claims";
  private static final long BEAT_MILLIS = 1_000;
  private static final long LOOK_MILLIS = 200;

  private final Folder leases;
  private final String name = System.currentTimeMillis() + "-" + UUID.randomUUID() + ".json";
  private final String since = Instant.now().toString();
  private final ScheduledExecutorService heart =
      Executors.newSingleThreadScheduledExecutor(
          task -> {
            Thread thread = new Thread(task, "deepsam-claim");
            thread.setDaemon(true);
            return thread;
          });
  private long beat;
  private boolean closed;

  Lease(Folder directory, Duration deadAfter, Consumer<String> note) {
    leases = directory.child(FOLDER);
    write();
    var unused =
        heart.scheduleWithFixedDelay(this::beat, BEAT_MILLIS, BEAT_MILLIS, TimeUnit.MILLISECONDS);
    try {
      for (String other : leases.list()) {
        if (!other.equals(name) && other.endsWith(".json")) {
          outlast(other, deadAfter, note, directory);
        }
      }
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  /**
   * Returns once the other lease is gone or dead. Of two that start together, the earlier waits
   * longer.
   */
  private void outlast(String other, Duration deadAfter, Consumer<String> note, Folder directory) {
    Optional<Holder> first = holder(other);
    boolean waiting = !first.filter(Lease::hasExited).isPresent();
    if (waiting) {
      note.accept(
          "another run has a lease on "
              + directory
              + "; waiting up to "
              + deadAfter.toSeconds()
              + " s to see whether it is alive");
    }
    int beatsToYield = name.compareTo(other) < 0 ? 4 : 1;
    long started = System.nanoTime();
    while (waiting && leases.list().contains(other)) {
      Optional<Holder> now = holder(other);
      first = first.or(() -> now);
      if (now.isPresent() && now.get().beat() >= first.orElseThrow().beat() + beatsToYield) {
        throw new UntrustedResultException(
            directory
                + " is in use by another run (process "
                + now.get().pid()
                + " on "
                + now.get().host()
                + ", since "
                + now.get().since()
                + "). Wait for it, or choose another --out.");
      }
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(LOOK_MILLIS));
      waiting = System.nanoTime() - started < deadAfter.toNanos();
    }
    leases.delete(other);
  }

  private Optional<Holder> holder(String file) {
    try {
      return leases.read(file).flatMap(bytes -> Json.tryRead(bytes, Holder.class));
    } catch (UncheckedIOException e) {
      // Caught in the middle of a rewrite.
      return Optional.empty();
    }
  }

  private static boolean hasExited(Holder holder) {
    return machine().equals(holder.machine()) && ProcessHandle.of(holder.pid()).isEmpty();
  }

  /** Equal only where process numbers mean the same: one boot of one kernel, and one container. */
  private static String machine() {
    try {
      return Files.readString(Paths.get("/proc/sys/kernel/random/boot_id")).strip()
          + Files.readSymbolicLink(Paths.get("/proc/self/ns/pid"));
    } catch (IOException e) {
      return host().equals("unknown") ? UUID.randomUUID().toString() : host();
    }
  }

  private static String host() {
    try {
      return InetAddress.getLocalHost().getHostName();
    } catch (IOException e) {
      return "unknown";
    }
  }

  private synchronized void write() {
    leases.write(
        name,
        Json.bytes(new Holder(machine(), host(), ProcessHandle.current().pid(), since, beat++)));
  }

  private synchronized void beat() {
    try {
      if (isHeld()) {
        write();
      }
    } catch (RuntimeException e) {
      // The next beat tries again. If all fail, another run may take over, as isHeld will show.
    }
  }

  /** False once another run has taken this one for dead, as after a long suspension. */
  synchronized boolean isHeld() {
    return !closed && leases.list().contains(name);
  }

  @Override
  public synchronized void close() {
    heart.shutdown();
    if (!closed) {
      closed = true;
      leases.delete(name);
    }
  }
}
