package org.deepsam.common;

import java.lang.ref.SoftReference;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Lends each thread a worker of its own, such as a compiled program, and keeps it for the next. A
 * large model's could fill the heap, so the collector may take those that are idle.
 */
public final class Pool<T> {
  private final Supplier<T> make;
  private final Queue<SoftReference<T>> idle = new ConcurrentLinkedQueue<>();

  public Pool(Supplier<T> make) {
    this.make = make;
  }

  public void add(T worker) {
    idle.add(new SoftReference<>(worker));
  }

  /** A worker whose work fails is not lent again. */
  public <R> R use(Function<T, R> work) {
    T worker = Optional.ofNullable(idle.poll()).map(SoftReference::get).orElseGet(make);
    R result = work.apply(worker);
    add(worker);
    return result;
  }
}
