package org.deepsam.surrogate.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.layers.DenseLayer;
import org.deeplearning4j.nn.conf.layers.OutputLayer;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.deeplearning4j.nn.weights.WeightInit;
import org.deeplearning4j.spark.api.RDDTrainingApproach;
import org.deeplearning4j.spark.api.Repartition;
import org.deeplearning4j.spark.impl.multilayer.SparkDl4jMultiLayer;
import org.deeplearning4j.spark.impl.paramavg.ParameterAveragingTrainingMaster;
import org.deepsam.common.Progress;
import org.deepsam.common.Seeds;
import org.deepsam.common.Vectors;
import org.deepsam.solver.engine.nd4j.Backend;
import org.nd4j.common.util.ArrayUtil;
import org.nd4j.linalg.activations.Activation;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.dataset.DataSet;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.learning.config.Adam;
import org.nd4j.linalg.lossfunctions.LossFunctions;
import org.nd4j.linalg.schedule.MapSchedule;
import org.nd4j.linalg.schedule.ScheduleType;

/** Trains the network with DL4J, on the driver or by parameter averaging on the executors. */
final class PerceptronTrainer {
  private static final int WIDTH = 48;
  private static final int BATCH = 256;
  private static final int LOCAL_UPDATES = 600;
  private static final int MAX_EPOCHS = 100;
  private static final int SPARK_EPOCHS = 3;
  private static final int BATCHES_PER_AVERAGE = 40;
  private static final double RATE = 0.02;

  /** Fixed, so that a larger cluster does not average over more, and smaller, steps. */
  private static final int WORKERS = 4;

  private final MultiLayerNetwork network;
  private final int inputs;
  private final long seed;

  PerceptronTrainer(int inputs, int outputs, long seed) {
    Backend.start();
    this.inputs = inputs;
    this.seed = seed;
    network =
        new MultiLayerNetwork(
            new NeuralNetConfiguration.Builder()
                .seed(seed + 1)
                .weightInit(WeightInit.XAVIER)
                .updater(new Adam(RATE))
                .activation(Activation.TANH)
                .list()
                .layer(new DenseLayer.Builder().nIn(inputs).nOut(WIDTH).build())
                .layer(new DenseLayer.Builder().nIn(WIDTH).nOut(WIDTH).build())
                .layer(
                    new OutputLayer.Builder(LossFunctions.LossFunction.MSE)
                        .activation(Activation.IDENTITY)
                        .nIn(WIDTH)
                        .nOut(outputs)
                        .build())
                .build());
    network.init();
    // The polynomial has taken all that is smooth, so the first layer starts with scattered kinks.
    SplittableRandom random = Seeds.stream(seed, "kinks");
    for (String name : List.of("W", "b")) {
      INDArray start = network.getLayer(0).getParam(name);
      double spread = name.equals("b") ? 2 : 2 / Math.sqrt(inputs);
      start.assign(
          Nd4j.create(
              Vectors.tabulate((int) start.length(), e -> spread * random.nextGaussian()),
              start.shape(),
              DataType.FLOAT));
    }
  }

  /** Each example is the inputs followed by the outputs. */
  Perceptron onDriver(List<double[]> examples, Progress progress) {
    List<DataSet> batches = new ArrayList<>();
    int[] order = Seeds.permutation(examples.size(), Seeds.stream(seed, "examples"));
    batches(Arrays.stream(order).mapToObj(examples::get).iterator(), inputs)
        .forEachRemaining(batches::add);
    int updates =
        Math.min(
            MAX_EPOCHS * batches.size(), Math.max(LOCAL_UPDATES, SPARK_EPOCHS * batches.size()));

    // Each call to set the rate rebuilds DL4J's updater, so it is given once, as a schedule.
    MapSchedule.Builder rates = new MapSchedule.Builder(ScheduleType.ITERATION);
    IntStream.range(0, updates)
        .forEach(update -> rates.add(update, RATE * (1 - (double) update / updates)));
    network.setLearningRate(rates.build());
    for (int update = 0; update < updates; update++) {
      network.fit(batches.get(update % batches.size()));
      progress.report(update + 1L, updates);
    }
    return export(network);
  }

  Perceptron onSpark(JavaSparkContext spark, JavaRDD<double[]> examples, Progress progress) {
    int width = inputs;
    SparkDl4jMultiLayer trainer =
        new SparkDl4jMultiLayer(
            spark,
            network,
            new ParameterAveragingTrainingMaster.Builder(WORKERS, BATCH)
                .batchSizePerWorker(BATCH)
                .averagingFrequency(BATCHES_PER_AVERAGE)
                .workerPrefetchNumBatches(0)
                .repartionData(Repartition.Always)
                .rddTrainingApproach(RDDTrainingApproach.Direct)
                .rngSeed(seed)
                .build());
    for (int epoch = 0; epoch < SPARK_EPOCHS; epoch++) {
      trainer.getNetwork().setLearningRate(RATE * (1 - (double) epoch / SPARK_EPOCHS));
      // The training master sets the storage level itself, so each epoch gets a new, uncached RDD.
      JavaRDD<DataSet> batches = examples.mapPartitions(rows -> batches(rows, width));
      trainer.fit(batches);
      batches.unpersist();
      progress.report(epoch + 1L, SPARK_EPOCHS);
    }
    return export(trainer.getNetwork());
  }

  private static Iterator<DataSet> batches(Iterator<double[]> examples, int inputs) {
    Backend.start();
    return Batches.of(examples, BATCH)
        .map(
            rows ->
                new DataSet(columns(rows, 0, inputs), columns(rows, inputs, rows.get(0).length)))
        .iterator();
  }

  private static INDArray columns(List<double[]> rows, int from, int to) {
    return Nd4j.create(
        rows.stream()
            .map(row -> ArrayUtil.toFloats(Arrays.copyOfRange(row, from, to)))
            .toArray(float[][]::new));
  }

  private static Perceptron export(MultiLayerNetwork trained) {
    return new Perceptron(
        Arrays.stream(trained.getLayers())
            .map(
                layer -> {
                  INDArray weights = layer.getParam("W");
                  INDArray bias = layer.getParam("b");
                  return IntStream.rangeClosed(0, weights.rows())
                      .mapToObj(
                          k ->
                              Vectors.tabulate(
                                  weights.columns(),
                                  out ->
                                      k < weights.rows()
                                          ? weights.getDouble(k, out)
                                          : bias.getDouble(out)))
                      .toArray(double[][]::new);
                })
            .toArray(double[][][]::new));
  }
}
