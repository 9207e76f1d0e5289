package org.deepsam.simulation.simulator;

import java.io.Serializable;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.deepsam.simulation.storage.Json;
import org.deepsam.solver.network.Solution;
import org.deepsam.solver.solve.Engines;
import org.jspecify.annotations.Nullable;

/**
 * An order broadcast to the executors as JSON, from which tasks build their workers. Each JVM loads
 * the order's solution once, and keeps it as long as the broadcast.
 */
public final class Shipment<O extends Shipment.Order, W> implements Serializable {
  private static final long serialVersionUID = 1;

  /** All that an executor needs. */
  public interface Order {
    Solution solution();

    String engine();
  }

  /** Makes a worker on an executor. */
  public interface Builder<O, W> extends BiFunction<O, Solved, W>, Serializable {}

  /** The broadcast value. It holds no lambda, since spark.serializer may be Kryo. */
  private static final class Cargo<O extends Order, W> implements Serializable {
    private static final long serialVersionUID = 1;

    private final byte[] json;
    private transient @Nullable O order;
    private transient @Nullable Solved solved;
    private transient @Nullable W worker;

    Cargo(byte[] json) {
      this.json = json;
    }

    synchronized void offer(O given, Solved loaded) {
      order = given;
      solved = loaded;
    }

    synchronized O order(Class<O> type) {
      if (order == null) {
        order = Json.read(json, type);
      }
      return order;
    }

    synchronized Solved solved(Order order) {
      if (solved == null) {
        // It is for the driver to warn of a slow engine.
        solved =
            Solved.load(
                order.solution(), () -> Engines.forSimulation(order.engine(), warning -> {}));
      }
      return solved;
    }

    synchronized W worker(Supplier<W> build) {
      if (worker == null) {
        worker = build.get();
      }
      return worker;
    }
  }

  private final Broadcast<Cargo<O, W>> cargo;
  private final Class<O> type;
  private final Builder<O, W> builder;

  /**
   * In local mode the tasks use the order and {@code solved} themselves, with the steady states
   * found so far.
   */
  public Shipment(
      JavaSparkContext spark, Class<O> type, O order, Solved solved, Builder<O, W> builder) {
    this.type = type;
    this.builder = builder;
    Cargo<O, W> own = new Cargo<>(Json.bytes(order));
    cargo = spark.broadcast(own);
    // Only now, since Spark measures a broadcast value by walking all that it refers to.
    own.offer(order, solved);
  }

  /** A worker for one task alone. */
  public W newWorker() {
    O order = cargo.value().order(type);
    return builder.apply(order, cargo.value().solved(order));
  }

  /** The worker that all tasks on this JVM share. */
  public W sharedWorker() {
    return cargo.value().worker(this::newWorker);
  }
}
