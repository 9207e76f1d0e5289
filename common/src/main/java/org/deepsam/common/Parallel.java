package org.deepsam.common;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Shares independent work with one more thread; others would multiply a large model's memory. Only
 * a thread that is {@link #allowed} does so, because a Spark task must keep to its own core.
 */
public final class Parallel {
  private static final ThreadLocal<Boolean> ALLOWED = ThreadLocal.withInitial(() -> false);

  private Parallel() {}

  public static <T> T allowed(Supplier<T> work) {
    return with(Runtime.getRuntime().availableProcessors() > 1, work);
  }

  private static <T> T with(boolean allowed, Supplier<T> work) {
    boolean before = ALLOWED.get();
    ALLOWED.set(allowed);
    try {
      return work.get();
    } finally {
      ALLOWED.set(before);
    }
  }

  /** The results, and the first failure, are those of a loop over the items. */
  public static <T, R> List<R> map(List<T> items, Function<T, R> function) {
    if (items.size() < 2 || !ALLOWED.get()) {
      return items.stream().map(function).toList();
    }
    List<FutureTask<R>> tasks =
        items.stream().map(item -> new FutureTask<>(() -> function.apply(item))).toList();
    // A task runs once, so the two threads work from opposite ends until they meet.
    Thread helper =
        new Thread(
            () -> {
              for (int t = tasks.size() - 1; t > 0; t--) {
                tasks.get(t).run();
              }
            },
            "deepsam-parallel");
    helper.setDaemon(true);
    helper.start();
    try {
      return with(false, () -> inOrder(tasks));
    } finally {
      tasks.forEach(task -> task.cancel(false));
    }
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
