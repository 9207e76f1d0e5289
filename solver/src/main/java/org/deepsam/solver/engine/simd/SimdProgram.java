package org.deepsam.solver.engine.simd;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.engine.simd.Scalar.Kind;
import org.deepsam.solver.graph.Elementwise;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.ReverseMode.LayerUse;
import org.jspecify.annotations.Nullable;

/** Turns a fused graph into steps, and runs them on one tile of lanes after another. */
final class SimdProgram implements Runnable {
  private final Step[] steps;
  private final int arenaSize;
  private final int[] constantRows;
  private final int lanes;
  private final int tile;

  SimdProgram(Kernels kernels, ProgramBuilder builder) {
    Planner planner = new Planner(kernels, builder);
    steps = planner.steps.toArray(Step[]::new);
    arenaSize = planner.fusion.arenaSize();
    constantRows = IntStream.range(0, Fusion.CONSTANT_ROWS).map(planner.fusion::constant).toArray();
    lanes = builder.lanes();
    tile = kernels.tile();
  }

  @Override
  public void run() {
    float[] arena = Workspace.ofThisThread().arena(arenaSize);
    for (int value = 0; value < constantRows.length; value++) {
      Arrays.fill(arena, constantRows[value], constantRows[value] + tile, value);
    }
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
    private final ProgramBuilder builder;
    private final Expansion expansion;

    Planner(Kernels kernels, ProgramBuilder builder) {
      this.kernels = kernels;
      this.builder = builder;
      expansion = new Expansion(builder.nodes());
      List<Scalar> results = new ArrayList<>();
      builder.results().forEach(node -> Collections.addAll(results, expansion.plain(node)));
      fusion = new Fusion(expansion.algebra.scalars(), results, kernels.tile());
      expansion.inputs.forEach(this::load);
      expansion.algebra.scalars().stream().filter(fusion::isStored).forEach(this::compute);
      builder.allOutputs().forEach(this::store);
      builder.allGradients().forEach(this::accumulate);
    }

    private int[] stored(Scalar[] entries) {
      return IntStream.range(0, entries.length).filter(e -> fusion.isStored(entries[e])).toArray();
    }

    private void load(Node input, Scalar[] entries) {
      FloatMatrix source = (FloatMatrix) builder.sourceOf(input);
      int[] used = stored(entries);
      int[] rows = Arrays.stream(used).map(e -> fusion.allocate(entries[e])).toArray();
      int[] origins = Arrays.stream(used).map(e -> source.rowStarts[e]).toArray();
      // A step that named a field would keep the planner, and all its scalars, alive.
      Kernels own = kernels;
      steps.add(
          (arena, firstLane, lanes) ->
              own.copy(source.forReading(), origins, firstLane, arena, rows, 0));
    }

    private void compute(Scalar scalar) {
      switch (fusion.isGated(scalar) ? Kind.MAP : scalar.kind) {
        case SUM, PRODUCT ->
            (last() instanceof SumStep run ? run : begin(new SumStep(kernels))).add(scalar, fusion);
        case MAP -> {
          Scalar map = scalar.kind == Kind.MAP ? scalar : scalar.operands[1];
          Elementwise function = Objects.requireNonNull(map.function);
          MapStep step =
              last() instanceof MapStep run && run.function == function
                  ? run
                  : begin(MapStep.of(kernels, function));
          step.add(map, scalar, fusion);
        }
        case CHOOSE ->
            (last() instanceof ChoiceStep run ? run : begin(new ChoiceStep(kernels)))
                .add(scalar, fusion);
        case DENSE -> multiply(scalar);
        case ONE, INPUT, ENTRY -> {}
      }
    }

    private @Nullable Step last() {
      return steps.isEmpty() ? null : steps.get(steps.size() - 1);
    }

    private <T extends Step> T begin(T step) {
      steps.add(step);
      return step;
    }

    private void multiply(Scalar product) {
      Expansion.Dense dense = Objects.requireNonNull(expansion.products.get(product));
      FloatMatrix weights = (FloatMatrix) builder.weightsOf(dense.node().layer());
      boolean forward = dense.node().op() == Node.Op.DENSE;
      int[] used = stored(dense.entries());
      // The product works on a copy of its operands, so the targets may take their rows.
      int[] operands =
          Arrays.stream(product.operands).mapToInt(x -> fusion.read(x, product)).toArray();
      int[] targets = Arrays.stream(used).map(e -> fusion.allocate(dense.entries()[e])).toArray();
      ProductLayout layout =
          new ProductLayout(
              kernels,
              weights.packed(
                  Arrays.stream(used).map(e -> forward ? e : weights.rowStarts[e]).toArray(),
                  Arrays.stream(dense.terms())
                      .map(k -> forward ? weights.rowStarts[k] : k)
                      .toArray()),
              operands,
              targets);
      steps.add(
          (arena, firstLane, lanes) -> {
            layout.left.packIfChanged(weights);
            layout.multiply(arena, arena, lanes);
          });
    }

    private void store(ProgramBuilder.Output output) {
      FloatMatrix target = (FloatMatrix) output.matrix();
      int[] rows = fusion.offsets(expansion.plain(output.node()));
      Kernels own = kernels;
      steps.add(
          (arena, firstLane, lanes) ->
              own.copy(arena, rows, 0, target.forWriting(), target.rowStarts, firstLane));
    }

    private void accumulate(ProgramBuilder.Gradient gradient) {
      FloatMatrix total = (FloatMatrix) gradient.matrix();
      FloatMatrix byLane = new FloatMatrix(kernels, kernels.tile(), total.columns());
      FloatMatrix term = new FloatMatrix(kernels, total.rows(), total.columns());
      int ragged = builder.lanes() % kernels.tile();
      for (int u = 0; u < gradient.uses().size(); u++) {
        LayerUse use = gradient.uses().get(u);
        boolean follows = u > 0;
        int[] inputs = fusion.offsets(expansion.plain(use.input()));
        int[] adjoints = fusion.offsets(expansion.plain(use.adjoint()));
        IntFunction<ProductLayout> over =
            lanes ->
                new ProductLayout(
                    kernels,
                    new PackedRows(inputs, ProductLayout.offsets(0, 1, lanes)),
                    byLane.rowStarts,
                    total.rowStarts);
        ProductLayout whole = over.apply(kernels.tile());
        ProductLayout last = over.apply(ragged);
        steps.add(
            (arena, firstLane, lanes) -> {
              byLane.gatherTransposed(arena, adjoints, lanes);
              ProductLayout layout = lanes == ragged ? last : whole;
              layout.left.pack(arena);
              layout.multiply(byLane.forReading(), term.forWriting(), term.columns());
              total.blend(follows || firstLane > 0 ? 1 : 0, 1, term);
            });
      }
    }
  }
}
