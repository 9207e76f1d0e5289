package org.deepsam.jobs.input;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Text;
import org.deepsam.common.Vectors;
import org.deepsam.data.table.Delimited;
import org.deepsam.data.table.InputFile;
import org.deepsam.data.table.TextTable;
import org.deepsam.simulation.moments.Moment;
import org.deepsam.simulation.moments.MomentParser;
import org.deepsam.simulation.moments.Sampling;
import org.deepsam.simulation.moments.Statistic;
import org.deepsam.solver.model.Range;
import org.deepsam.surrogate.estimation.Targets;

/** Reads target moments, and matrices over them. */
public final class TargetsFile {
  private static final List<String> OPTIONAL_COLUMNS = List.of("weight", "se");
  private static final Pattern LIKE_SE =
      Pattern.compile("s\\.?e\\.?|sd|std.*|standard.*|weights?|wt|w");

  private TargetsFile() {}

  public static Targets read(
      InputFile file,
      Inputs inputs,
      MomentParser parser,
      Sampling sampling,
      Consumer<String> warn) {
    TextTable table = inputs.table(file, TextTable.Header.with(List.of("moment", "value")));
    for (String name : table.names()) {
      String folded = Delimited.fold(name);
      if (!OPTIONAL_COLUMNS.contains(folded)
          && (LIKE_SE.matcher(folded).matches()
              || Text.nearest(folded, List.of("weight")).isPresent())) {
        throw file.error(
            "has a column \""
                + name
                + "\" that would be ignored. Name it se or weight if that is what it holds.");
      }
    }
    List<TextTable.Row> rows = table.rows();
    int names = table.column("moment");
    List<Moment> moments =
        parser.parseAll(
            rows.stream().map(row -> row.text(names)).toList(), r -> rows.get(r).place());
    double[] values =
        rows.stream().mapToDouble(row -> row.requiredNumber(table.column("value"))).toArray();
    for (int r = 0; r < rows.size(); r++) {
      requirePossible(moments.get(r), values[r], rows.get(r));
      mixedUnits(rows.get(r), table).ifPresent(warn);
      String place = rows.get(r).place();
      MomentParser.doubt(rows.get(r).text(names), moments.get(r))
          .ifPresent(doubt -> warn.accept(place + ": " + doubt));
    }
    double[] weights =
        rows.stream()
            .mapToDouble(row -> nonNegative(row, table, "weight"))
            .map(weight -> Double.isNaN(weight) ? 1 : weight)
            .toArray();
    if (Vectors.maxAbs(weights) == 0) {
      throw file.error("gives every target a weight of zero");
    }
    return Targets.of(
        moments,
        values,
        weights,
        rows.stream().mapToDouble(row -> nonNegative(row, table, "se")).toArray(),
        sampling);
  }

  private static void requirePossible(Moment moment, double value, TextTable.Row row) {
    Range possible =
        switch (moment.parts().size() == 1 ? moment.parts().get(0).kind() : Statistic.Kind.MEAN) {
          case MEAN, COV, SKEWNESS, SLOPE -> Range.ANY;
          case SD, VAR -> Range.NON_NEGATIVE;
          case CORR, AUTOCORR -> Range.closed(-1, 1);
        };
    if (!possible.contains(value)) {
      throw row.error(moment + " must be " + possible + ", not " + Text.exact(value));
    }
  }

  /** Beside 6.1%, a plain 0.3 was probably meant as 0.3%. A plain 0.003 was not. */
  private static Optional<String> mixedUnits(TextTable.Row row, TextTable table) {
    int value = table.column("value");
    int se = table.column("se");
    return row.text(value).endsWith("%")
            && !row.text(se).endsWith("%")
            && row.number(se) > Math.abs(row.number(value)) / 5
        ? Optional.of(
            row.place()
                + ": the value has a percent sign but its se does not, so the se is read as "
                + Text.rounded(100 * row.number(se), 6)
                + "%. Add the sign if you meant "
                + row.text(se)
                + "%.")
        : Optional.empty();
  }

  private static double nonNegative(TextTable.Row row, TextTable table, String column) {
    double value = row.number(table.column(column));
    if (value < 0) {
      throw row.error("the " + column + " must not be negative");
    }
    return value;
  }

  /**
   * A square table with moments along its top and side, in any order, put in the order of the
   * targets.
   */
  public static double[][] matrix(
      InputFile file, Inputs inputs, MomentParser parser, Targets targets) {
    TextTable table =
        inputs.table(
            file,
            new TextTable.Header(
                cells -> cells.size() > 1 && (cells.contains("moment") || cells.get(0).isEmpty()),
                "\"moment\" followed by the moments' names"));
    List<TextTable.Row> rows = table.rows();
    int labels = Math.max(0, table.column("moment"));
    List<Moment> side =
        parser.parseAll(
            rows.stream().map(row -> row.text(labels)).toList(), r -> rows.get(r).place());
    int[] inRows = targets.moments().stream().mapToInt(moment -> row(moment, side, file)).toArray();
    int[] inColumns =
        Arrays.stream(inRows)
            .map(r -> column(side.get(r), rows.get(r).text(labels), table, parser, file))
            .toArray();
    return Arrays.stream(inRows)
        .mapToObj(r -> Arrays.stream(inColumns).mapToDouble(rows.get(r)::requiredNumber).toArray())
        .toArray(double[][]::new);
  }

  /**
   * The heading that means the moment, or else the one spelt as its row is, in any case. Other
   * columns are ignored.
   */
  private static int column(
      Moment wanted, String label, TextTable table, MomentParser parser, InputFile file) {
    int[] same =
        IntStream.range(0, table.names().size())
            .filter(c -> means(table.names().get(c), wanted, parser))
            .toArray();
    int column = same.length == 0 ? table.column(label) : same[0];
    if (column < 0 || same.length > 1) {
      throw file.error(
          "has " + (column < 0 ? "no column" : "two columns") + " for the target " + wanted);
    }
    return column;
  }

  private static boolean means(String heading, Moment wanted, MomentParser parser) {
    try {
      return parser.parse(heading, "").key().equals(wanted.key());
    } catch (BadInputException notAMoment) {
      return false;
    }
  }

  private static int row(Moment wanted, List<Moment> present, InputFile file) {
    return IntStream.range(0, present.size())
        .filter(m -> present.get(m).key().equals(wanted.key()))
        .findFirst()
        .orElseThrow(() -> file.error("has no row for the target " + wanted));
  }
}
