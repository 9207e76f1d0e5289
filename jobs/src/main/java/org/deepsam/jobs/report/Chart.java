package org.deepsam.jobs.report;

import java.util.List;
import org.deepsam.solver.graph.Axis;
import org.jspecify.annotations.Nullable;

/**
 * Lines and points, or a grid of colours. The page's script draws it.
 *
 * @param grid null unless this is a heat map
 */
public record Chart(
    String title,
    String xLabel,
    String yLabel,
    boolean logY,
    List<Line> lines,
    @Nullable Grid grid) {
  /** A series of points, in the style {@code line}, {@code dots} or {@code band} (a faint line). */
  public record Line(String name, String style, double[] x, double[] y) {}

  /**
   * Values by row and column.
   *
   * @param banded in bands of colour, as a contour plot
   * @param mark a column and a row to point out, or empty
   */
  public record Grid(
      List<String> columns, List<String> rows, double[] values, boolean banded, int[] mark) {}

  public static Chart of(String title, String xLabel, String yLabel, List<Line> lines) {
    return new Chart(title, xLabel, yLabel, false, lines, null);
  }

  Chart inLogs() {
    return new Chart(title, xLabel, yLabel, true, lines, grid);
  }

  /** A heat map of a tensor with two axes. */
  public static Chart heatMap(String title, List<Axis> axes, double[] values) {
    return new Chart(
        title,
        axes.get(1).name(),
        axes.get(0).name(),
        false,
        List.of(),
        new Grid(axes.get(1).labels(), axes.get(0).labels(), values, false, new int[0]));
  }
}
