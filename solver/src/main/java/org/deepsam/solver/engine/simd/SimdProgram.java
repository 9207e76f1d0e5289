package org.deepsam.solver.engine.simd;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.deepsam.solver.engine.Wiring;
import org.deepsam.solver.graph.Elementwise;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.ReverseMode.LayerUse;

/** Turns a fused graph into steps, and runs them on one tile of lanes after another. */
final class SimdProgram implements Runnable {
  /**
   * G1 puts an array of a megabyte at the start of a region and never moves it, so every row is on
   * a cache line. Unaligned rows make the sums about half as fast.
   */
  private static final int LEAST_ARENA = 1 << 18;

  private final Step[] steps;
  private final float[] arena;
  private final int lanes;
  private final int tile;

  SimdProgram(Kernels kernels, Wiring wiring) {
    Planner planner = new Planner(kernels, wiring);
    steps = planner.steps.toArray(Step[]::new);
    arena = new float[Math.max(LEAST_ARENA, planner.fusion.arenaSize())];
    lanes = wiring.lanes();
    tile = kernels.tile();
  }

  @Override
  public void run() {
    for (int firstLane = 0; firstLane < lanes; firstLane += tile) {
      for (Step step : steps) {
        step.run(arena, firstLane, Math.min(tile, lanes - firstLane));
      }
    }
  }

  /** Holds the scalars only while the steps are laid out. */
  private static final class Planner {
    final List<Step> steps = new ArrayList<>();
    final Fusion fusion;
    private final Kernels kernels;
    private final Wiring wiring;
    private final Expansion expansion;

    Planner(Kernels kernels, Wiring wiring) {
      this.kernels = kernels;
      this.wiring = wiring;
      expansion = new Expansion(wiring.nodes());
      List<Scalar> results = new ArrayList<>();
      wiring.results().forEach(node -> Collections.addAll(results, expansion.plain(node)));
      fusion = new Fusion(expansion.algebra.scalars(), results, kernels.tile());
      expansion.inputs.forEach(this::load);
      expansion.algebra.scalars().stream().filter(fusion::isStored).forEach(this::compute);
      wiring.allOutputs().forEach(this::store);
      wiring.allGradients().forEach(this::accumulate);
    }

    private int[] stored(Scalar[] entries) {
      return IntStream.range(0, entries.length).filter(e -> fusion.isStored(entries[e])).toArray();
    }

    private void load(Node input, Scalar[] entries) {
      FloatMatrix source = (FloatMatrix) wiring.sourceOf(input);
      int[] used = stored(entries);
      int[] rows = Arrays.stream(used).map(e -> fusion.allocate(entries[e])).toArray();
      steps.add(
          (arena, firstLane, lanes) -> {
            for (int r = 0; r < used.length; r++) {
              System.arraycopy(
                  source.data, source.rowStarts[used[r]] + firstLane, arena, rows[r], lanes);
            }
          });
    }

    private void compute(Scalar scalar) {
      Step last = steps.isEmpty() ? null : steps.get(steps.size() - 1);
      switch (scalar.kind) {
        case SUM, PRODUCT ->
            (last instanceof SumStep run ? run : begin(new SumStep(kernels))).add(scalar, fusion);
        case MAP -> {
          Elementwise function = Objects.requireNonNull(scalar.function);
          MapStep step =
              last instanceof MapStep run && run.function == function
                  ? run
                  : begin(new MapStep(kernels, function));
          step.add(scalar, fusion);
        }
        case DENSE -> multiply(scalar);
        case ONE, INPUT, ENTRY -> {}
      }
    }

    private <T extends Step> T begin(T step) {
      steps.add(step);
      return step;
    }

    private void multiply(Scalar product) {
      Expansion.Dense dense = Objects.requireNonNull(expansion.products.get(product));
      FloatMatrix weights = (FloatMatrix) wiring.weightsOf(dense.node().layer());
      boolean forward = dense.node().op() == Node.Op.DENSE;
      int[] used = stored(dense.entries());
      // The targets come first: unlike a sum, a product cannot overwrite its operands.
      int[] targets = Arrays.stream(used).map(e -> fusion.allocate(dense.entries()[e])).toArray();
      ProductLayout layout =
          new ProductLayout(
              Arrays.stream(used).map(e -> forward ? e : weights.rowStarts[e]).toArray(),
              Arrays.stream(dense.terms()).map(k -> forward ? weights.rowStarts[k] : k).toArray(),
              Arrays.stream(product.operands).mapToInt(x -> fusion.read(x, product)).toArray(),
              targets);
      steps.add(
          (arena, firstLane, lanes) -> {
            if (firstLane == 0) {
              layout.run(kernels, weights.data, arena, arena, lanes);
            } else {
              layout.runAgain(kernels, weights.data, arena, arena, lanes);
            }
          });
    }

    private void store(Wiring.Output output) {
      FloatMatrix target = (FloatMatrix) output.matrix();
      int[] rows = fusion.offsets(expansion.plain(output.node()));
      steps.add(
          (arena, firstLane, lanes) -> {
            for (int r = 0; r < rows.length; r++) {
              System.arraycopy(arena, rows[r], target.data, target.rowStarts[r] + firstLane, lanes);
            }
          });
    }

    private void accumulate(Wiring.Gradient gradient) {
      FloatMatrix total = (FloatMatrix) gradient.matrix();
      FloatMatrix byLane = new FloatMatrix(kernels, kernels.tile(), total.columns());
      FloatMatrix term = new FloatMatrix(kernels, total.rows(), total.columns());
      int ragged = wiring.lanes() % kernels.tile();
      for (int u = 0; u < gradient.uses().size(); u++) {
        LayerUse use = gradient.uses().get(u);
        boolean follows = u > 0;
        int[] inputs = fusion.offsets(expansion.plain(use.input()));
        int[] adjoints = fusion.offsets(expansion.plain(use.adjoint()));
        IntFunction<ProductLayout> over =
            lanes ->
                new ProductLayout(
                    inputs, ProductLayout.offsets(0, 1, lanes), byLane.rowStarts, total.rowStarts);
        ProductLayout whole = over.apply(kernels.tile());
        ProductLayout last = over.apply(ragged);
        steps.add(
            (arena, firstLane, lanes) -> {
              byLane.gatherTransposed(arena, adjoints, lanes);
              (lanes == ragged ? last : whole)
                  .run(kernels, arena, byLane.data, term.data, term.columns());
              total.blend(follows || firstLane > 0 ? 1 : 0, 1, term);
            });
      }
    }
  }
}
