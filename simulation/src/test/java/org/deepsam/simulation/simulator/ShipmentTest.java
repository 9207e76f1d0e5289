package org.deepsam.simulation.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Set;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkEnv;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.storage.BroadcastBlockId;
import org.deepsam.solver.Fixtures;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.engine.reference.ReferenceEngine;
import org.deepsam.solver.network.Solution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ShipmentTest {
  record Order(Solution solution, String engine) implements Shipment.Order {}

  @ParameterizedTest
  @ValueSource(strings = {"JavaSerializer", "KryoSerializer"})
  void tasksShareTheDriversSolutionOrElseLoadOneOfTheirOwn(String serializer) {
    Economy economy = Fixtures.economy("ojs");
    LoadedSolution solved =
        LoadedSolution.firstOrder(economy, economy.configuredPoint(), new ReferenceEngine());
    Order order = new Order(solved.solution(), "reference");
    try (JavaSparkContext spark =
        new JavaSparkContext(
            new SparkConf()
                .setMaster("local[2]")
                .setAppName("test")
                .set("spark.ui.enabled", "false")
                .set("spark.driver.host", "127.0.0.1")
                .set("spark.log.level", "OFF")
                .set("spark.serializer", "org.apache.spark.serializer." + serializer))) {
      Shipment.Builder<Order, Integer> identity = (own, loaded) -> System.identityHashCode(loaded);
      var remote = new Shipment<>(spark, Order.class, order, solved, identity);
      // Without the driver's own copy, tasks must read the serialised one, as an executor does.
      SparkEnv.get().blockManager().removeBlock(new BroadcastBlockId(0, ""), false);
      var local = new Shipment<>(spark, Order.class, order, solved, identity);
      JavaRDD<Integer> tasks = spark.parallelize(List.of(1, 2, 3), 3);
      int drivers = System.identityHashCode(solved);
      assertThat(tasks.map(task -> local.sharedWorker()).collect()).containsOnly(drivers);
      assertThat(Set.copyOf(tasks.map(task -> remote.newWorker()).collect()))
          .hasSize(1)
          .doesNotContain(drivers);
    }
  }
}
