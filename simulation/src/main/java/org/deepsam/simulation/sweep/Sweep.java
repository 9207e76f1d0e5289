package org.deepsam.simulation.sweep;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaFutureAction;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.util.SerializableConfiguration;
import org.deepsam.common.Progress;
import org.deepsam.common.Text;
import org.deepsam.common.UntrustedResultException;
import org.deepsam.simulation.simulator.Shipment;
import org.deepsam.simulation.simulator.Solved;
import org.deepsam.simulation.storage.Folder;
import org.deepsam.simulation.storage.Json;

/** The driver's side of a sweep. It holds chunk commits, never rows. */
public final class Sweep {
  /** Streams a user's draws, in order. */
  public interface DrawSource {
    void forEach(Consumer<double[]> action);
  }

  private static final long POLL_MILLIS = 500;

  private final SweepJob job;
  private final Folder folder;
  private final Map<Integer, ChunkCommit> committed = new TreeMap<>();
  private final Set<String> seen = new HashSet<>();

  /** Picks up the chunks that an earlier run committed. */
  public Sweep(SweepJob job, Folder folder) {
    this.job = job;
    this.folder = folder;
    // NFS remembers for up to a minute that a folder was missing.
    folder.child(ChunkCommit.FOLDER).create();
    collectCommits();
  }

  public int chunksDone() {
    return committed.size();
  }

  /** Cuts a table of draws into a file for each chunk, holding one chunk at a time. */
  public void stage(DrawSource source) {
    List<double[]> chunk = new ArrayList<>();
    AtomicInteger count = new AtomicInteger();
    source.forEach(
        point -> {
          chunk.add(point);
          if (count.incrementAndGet() == job.design().draws() || chunk.size() == job.chunkSize()) {
            folder
                .child(SweepJob.DRAWS_FOLDER)
                .write((count.get() - 1) / job.chunkSize() + ".json", Json.bytes(chunk));
            chunk.clear();
          }
        });
  }

  /**
   * Simulates what is missing, and leaves exactly one file for each chunk.
   *
   * @param partitions the number of tasks, or zero for one a chunk
   * @param watch sees the failures so far, and stops the sweep by throwing
   */
  public List<ChunkCommit> complete(
      Solved solved,
      Supplier<JavaSparkContext> spark,
      int partitions,
      Progress progress,
      Consumer<Failures> watch) {
    List<Integer> missing =
        IntStream.range(0, job.chunks())
            .filter(chunk -> !committed.containsKey(chunk))
            .boxed()
            .toList();
    if (!missing.isEmpty()) {
      Shipment<SweepJob, ChunkWorker> shipped =
          new Shipment<>(spark.get(), SweepJob.class, job, solved, ChunkWorker::new);
      Broadcast<SerializableConfiguration> files = spark.get().broadcast(folder.settings());
      JavaFutureAction<List<byte[]>> running =
          spark
              .get()
              .parallelize(
                  missing, partitions == 0 ? missing.size() : Math.min(partitions, missing.size()))
              .map(chunk -> Json.bytes(shipped.sharedWorker().run(chunk, files.value().value())))
              .collectAsync();
      Runnable review =
          () -> {
            watch.accept(failures(committed.values()));
            progress.report(committed.size(), job.chunks());
          };
      // A listing may lag, so it only shows progress. The tasks' own answers settle what is done.
      for (byte[] answer :
          await(
              running,
              () -> {
                collectCommits();
                review.run();
              })) {
        ChunkCommit commit = Json.read(answer, ChunkCommit.class);
        accept(commit.name(), commit);
      }
      review.run();
    }
    if (committed.size() < job.chunks()) {
      throw new UntrustedResultException(
          "the executors wrote "
              + (job.chunks() - committed.size())
              + " chunks that the driver cannot see in "
              + folder
              + ". On a cluster, --out must be on a file system that all machines share.");
    }
    Set<String> kept = new HashSet<>(Set.of(ChunkCommit.FOLDER));
    committed.values().forEach(commit -> kept.addAll(List.of(commit.file(), commit.name())));
    folder.deleteAllBut(kept::contains);
    folder.child(ChunkCommit.FOLDER).deleteAllBut(kept::contains);
    return List.copyOf(committed.values());
  }

  public static Failures failures(Collection<ChunkCommit> commits) {
    return commits.stream().map(ChunkCommit::failures).reduce(Failures.NONE, Failures::plus);
  }

  private static <T> T await(JavaFutureAction<T> running, Runnable poll) {
    try {
      while (!finishedWithin(running)) {
        poll.run();
      }
      return running.get();
    } catch (ExecutionException e) {
      throw new IllegalStateException("the sweep failed: " + Text.rootMessage(e), e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("the sweep was interrupted", e);
    } finally {
      if (!running.isDone()) {
        running.cancel(true);
      }
    }
  }

  private static boolean finishedWithin(JavaFutureAction<?> running)
      throws ExecutionException, InterruptedException {
    try {
      running.get(POLL_MILLIS, TimeUnit.MILLISECONDS);
      return true;
    } catch (TimeoutException e) {
      return false;
    }
  }

  /** A commit that is still being written is left for the next look. */
  private void collectCommits() {
    Folder commits = folder.child(ChunkCommit.FOLDER);
    for (String name : commits.list()) {
      if (!seen.contains(name)) {
        commits
            .read(name)
            .flatMap(bytes -> Json.tryRead(bytes, ChunkCommit.class))
            .filter(commit -> commit.name().equals(name))
            .ifPresent(commit -> accept(name, commit));
      }
    }
  }

  private void accept(String name, ChunkCommit commit) {
    seen.add(name);
    if (!committed.containsKey(commit.chunk())
        && folder.readVerified(commit.file(), commit.checksum()).isPresent()) {
      committed.put(commit.chunk(), commit);
    }
  }
}
