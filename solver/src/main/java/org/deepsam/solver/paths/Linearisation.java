package org.deepsam.solver.paths;

import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.deepsam.common.Parallel;
import org.deepsam.common.Seeds;
import org.deepsam.common.Vectors;
import org.deepsam.solver.algebra.Dense;
import org.deepsam.solver.algebra.Eigenvalue;
import org.deepsam.solver.algebra.Factors;
import org.deepsam.solver.engine.Matrix;
import org.deepsam.solver.engine.ProgramBuilder;
import org.deepsam.solver.graph.ForwardMode;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.network.LoadedNetwork;
import org.deepsam.solver.network.NetworkSetup;
import org.deepsam.solver.sparse.BorderedSystem;
import org.deepsam.solver.stepping.Spectrum;
import org.jspecify.annotations.Nullable;

/**
 * The eigenvalues of ∂drift/∂g at given distributions, with the network's response to g included.
 */
public final class Linearisation {
  /** The eigenvalues of one lane; none if its Jacobian is not finite. */
  public record Modes(int lane, List<Eigenvalue> eigenvalues) {
    public double largestRealPart() {
      return eigenvalues.stream().mapToDouble(value -> value.real()).max().orElse(Double.NaN);
    }
  }

  private static final int POWER_STEPS = 20;
  private static final int STEPS_UNSCALED = 4;

  private final Batch batch;
  private final Matrix direction;
  private final Matrix response;
  private final Runnable program;

  /** A large model's Jacobian is taken only along the states of its summary. */
  private final @Nullable Dense keep;

  private final @Nullable Dense lift;

  public Linearisation(LoadedNetwork network) {
    batch = new Batch(network);
    Node departure = network.equation().departure();
    ProgramBuilder builder = batch.builder(batch.departures());
    Node along = Node.input(departure.size());
    direction = builder.input(along);
    response =
        builder.output(
            ForwardMode.tangent(
                network.equation().in(batch.state).terms().restoringDrift(), departure, along));
    program = builder.compile();
    int cells = departure.size();
    Optional<NetworkSetup.Summary> summary = network.equation().summary();
    keep = summary.map(s -> Dense.of(cells, s.keep().length / cells, s.keep())).orElse(null);
    lift = summary.map(s -> Dense.of(s.lift().length / cells, cells, s.lift())).orElse(null);
  }

  /** In one state, for some of the points, evenly spread from the softest to the stiffest. */
  public List<Modes> modes(List<Start> points, int state) {
    int lanes = points.size();
    Dense along = lift;
    int n = along == null ? direction.rows() : along.rows();
    double[] stiffness = stiffness(points, state);
    List<Integer> order =
        IntStream.range(0, lanes)
            .boxed()
            .sorted(Comparator.comparingDouble(lane -> stiffness[lane]))
            .toList();
    int count = Math.min(lanes, batch.network.economy().methods().spectra());
    int[] chosen =
        IntStream.range(0, count)
            .map(k -> order.get(k * (lanes - 1) / Math.max(1, count - 1)))
            .toArray();
    double[][][] transposed = new double[count][n][];
    // Each lane gives one column of one Jacobian.
    for (int from = 0; from < count * n; from += Batch.LANES) {
      int[] tasks = IntStream.range(from, Math.min(count * n, from + Batch.LANES)).toArray();
      batch.place(Arrays.stream(tasks).mapToObj(task -> points.get(chosen[task / n])).toList());
      batch.setStates(state);
      direction.writeLanes(
          Arrays.stream(tasks)
              .mapToObj(task -> along == null ? Vectors.oneHot(n, task % n) : along.row(task % n))
              .toList());
      program.run();
      List<double[]> columns = response.readLanes(tasks.length);
      for (int lane = 0; lane < tasks.length; lane++) {
        transposed[tasks[lane] / n][tasks[lane] % n] =
            keep == null ? columns.get(lane) : keep.transposeTimes(columns.get(lane));
      }
    }
    return Parallel.map(
        IntStream.range(0, count).boxed().toList(),
        k -> new Modes(chosen[k], Factors.eigenvalues(Dense.ofRows(List.of(transposed[k])))));
  }

  /** What a time step must be stable for at the points, in each of a few aggregate states. */
  public Spectrum spectrum(List<Start> points) {
    return outline(
        Arrays.stream(batch.network.economy().stationary().representativeStates())
            .mapToObj(state -> modes(points, state))
            .flatMap(List::stream)
            .flatMap(modes -> modes.eigenvalues().stream())
            .toList());
  }

  /** For explicit steps, or for implicit ones where a fine grid makes those cheaper. */
  public Spectrum outline(Collection<Eigenvalue> eigenvalues) {
    // A summary's eigenvalues do not bound those of the cells, as explicit steps would need.
    if (keep != null) {
      return Spectrum.IMPLICIT;
    }
    Spectrum explicit = Spectrum.of(eigenvalues);
    return batch.network.economy().methods().sparse()
        ? explicit
            .cheaperImplicitly()
            .filter(cheaper -> BorderedSystem.narrow(batch.network.economy()).isPresent())
            .orElse(explicit)
        : explicit;
  }

  /**
   * The spectral radius at each of at most {@link Batch#LANES} points, roughly, by power iteration.
   */
  public double[] stiffness(List<Start> points, int state) {
    batch.place(points);
    batch.setStates(state);
    int lanes = points.size();
    List<double[]> vectors =
        Collections.nCopies(
            lanes, Vectors.tabulate(direction.rows(), e -> Seeds.uniform(0, e) - 0.5));
    double[] norms = new double[lanes];
    for (int step = 0; step < POWER_STEPS; step += stride(step)) {
      direction.writeLanes(vectors);
      program.run();
      for (int more = 1; more < stride(step); more++) {
        direction.set(response);
        program.run();
      }
      vectors = response.readLanes(lanes);
      for (int lane = 0; lane < lanes; lane++) {
        double[] vector = vectors.get(lane);
        double norm = Math.sqrt(Vectors.dot(vector, vector));
        norms[lane] = norm;
        Vectors.scale(vector, 1 / norm);
      }
    }
    return norms;
  }

  /**
   * A few steps cannot overflow, so they stay on the engine. The last goes alone, to be measured.
   */
  private static int stride(int step) {
    return Math.max(1, Math.min(STEPS_UNSCALED, POWER_STEPS - 1 - step));
  }
}
