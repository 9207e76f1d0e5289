package org.deepsam.common;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Shares independent work among the machine's cores. Only a thread that is {@link #allowed} does
 * so, because a Spark task must keep to its own core.
 */
public final class Parallel {
  /** What one thread may need of the heap for a large model. */
  private static final long BYTES_PER_THREAD = 400L << 20;

  private static final ThreadLocal<Integer> THREADS = ThreadLocal.withInitial(() -> 1);

  private Parallel() {}

  public static <T> T allowed(Supplier<T> work) {
    return with(
        threads(Runtime.getRuntime().availableProcessors(), Runtime.getRuntime().maxMemory()),
        work);
  }

  static int threads(int cores, long heapBytes) {
    return (int) Math.min(cores, Math.max(2, heapBytes / BYTES_PER_THREAD));
  }

  public static <T> T with(int threads, Supplier<T> work) {
    int before = THREADS.get();
    THREADS.set(threads);
    try {
      return work.get();
    } finally {
      THREADS.set(before);
    }
  }

  /** The results, and the first failure, are those of a loop over the items. */
  public static <T, R> List<R> map(List<T> items, Function<T, R> function) {
    int threads = Math.min(THREADS.get(), items.size());
    if (threads < 2) {
      return items.stream().map(function).toList();
    }
    // With few items, each takes its share of the threads that are left.
    int each = THREADS.get() / threads;
    List<FutureTask<R>> tasks =
        items.stream()
            .map(item -> new FutureTask<>(() -> with(each, () -> function.apply(item))))
            .toList();
    // A task runs once, so the helpers work from the end until they meet the caller.
    AtomicInteger left = new AtomicInteger(tasks.size());
    for (int k = 1; k < threads; k++) {
      Thread helper =
          new Thread(
              () -> {
                for (int t = left.decrementAndGet(); t > 0; t = left.decrementAndGet()) {
                  tasks.get(t).run();
                }
              },
              "deepsam-parallel");
      helper.setDaemon(true);
      helper.start();
    }
    try {
      return inOrder(tasks);
    } finally {
      tasks.forEach(task -> task.cancel(false));
    }
  }

  /** Makes the values side by side, so that they are ready when they are asked for. */
  public static void evaluate(Lazy<?>... values) {
    List<?> unused = map(List.of(values), Lazy::get);
  }

  private static <R> List<R> inOrder(List<FutureTask<R>> tasks) {
    List<R> results = new ArrayList<>();
    try {
      for (FutureTask<R> task : tasks) {
        task.run();
        results.add(task.get());
      }
      return results;
    } catch (ExecutionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException own ? own : new IllegalStateException(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("interrupted", e);
    }
  }
}
