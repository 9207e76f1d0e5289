package org.deepsam.solver.economy;

import java.util.List;
import java.util.function.Function;
import org.deepsam.solver.graph.Axis;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Shapes;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.model.Noise;
import org.jspecify.annotations.Nullable;

/**
 * A graph that uses random numbers, with all of them gathered into one input of standard normals.
 */
public record NoiseInput(Node noise, Node result) {
  public static NoiseInput of(Function<Noise, Node> build) {
    // The first pass only counts the random numbers that are asked for.
    Draws counter = new Draws(null);
    Node unused = build.apply(counter);
    Node noise = Node.input(counter.used);
    return new NoiseInput(noise, build.apply(new Draws(noise)));
  }

  private static final class Draws implements Noise {
    private final @Nullable Node supply;
    private int used;

    Draws(@Nullable Node supply) {
      this.supply = supply;
    }

    @Override
    public Tensor normal(Axis... axes) {
      int size = Shapes.size(List.of(axes));
      used += size;
      return (supply == null ? Node.input(size) : supply.slice(used - size, size))
          .over(List.of(axes));
    }
  }
}
