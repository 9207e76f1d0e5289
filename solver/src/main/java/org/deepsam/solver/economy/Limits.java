package org.deepsam.solver.economy;

import java.util.List;
import org.deepsam.solver.graph.Node;
import org.deepsam.solver.graph.Tensor;
import org.deepsam.solver.model.Point;

/** What the ends of a model's grids do to its agents at one point. */
public record Limits(List<GridEnd> gridEnds, List<Domain> domains) {
  static final Limits NONE = new Limits(List.of(), List.of());

  /** A model that can say so. */
  public interface Source {
    Limits limits(Point at);
  }

  /**
   * An end of a grid that is no limit of the economy's own.
   *
   * @param name begins a sentence
   * @param share of the {@code population} that the end holds back
   * @param weight how much that share counts, from zero to one
   * @param advice whole sentences
   */
  public record GridEnd(
      String name, String population, Tensor share, Tensor weight, String advice) {}

  /**
   * A quantity that the equations have no meaning for below zero. The advice is whole sentences.
   */
  public record Domain(String name, Tensor value, String advice) {}

  public Node domainEntries() {
    return Economy.flatten(domains.stream().map(Domain::value).toList());
  }
}
