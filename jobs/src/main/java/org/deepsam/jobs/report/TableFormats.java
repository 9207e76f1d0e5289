package org.deepsam.jobs.report;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;
import org.deepsam.common.Text;
import org.jspecify.annotations.Nullable;

/** A table for a spreadsheet or for a paper. Text stays text in both. */
public final class TableFormats {
  private static final Map<Character, String> LATEX =
      Map.of(
          '\\',
          "\\textbackslash{}",
          '~',
          "\\textasciitilde{}",
          '^',
          "\\textasciicircum{}",
          '<',
          "\\textless{}",
          '>',
          "\\textgreater{}",
          '|',
          "\\textbar{}",
          '[',
          "{[}",
          ']',
          "{]}",
          '*',
          "{*}",
          '\n',
          " ");

  private TableFormats() {}

  /** With every digit. */
  public static String csv(Table table) {
    StringBuilder text = new StringBuilder();
    try (CSVPrinter printer =
        new CSVPrinter(text, CSVFormat.DEFAULT.builder().setRecordSeparator('\n').build())) {
      printer.printRecord(table.headings().stream().map(TableFormats::csvCell));
      for (List<@Nullable Object> row : table.rows()) {
        printer.printRecord(row.stream().map(TableFormats::csvCell));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  private static String csvCell(@Nullable Object cell) {
    if (cell instanceof Double number) {
      return Double.isFinite(number) ? Text.exact(number) : "";
    }
    String text = Objects.toString(cell, "");
    // A spreadsheet would run text that starts like a formula.
    return cell instanceof String && text.matches("(?s)\\s*[=+@-].*") ? "'" + text : text;
  }

  /** A tabular that needs only the booktabs package. */
  static String latex(Table table) {
    String alignment =
        IntStream.range(0, table.headings().size())
            .mapToObj(c -> table.isNumeric(c) ? "r" : "l")
            .collect(Collectors.joining());
    StringBuilder text = new StringBuilder("\\begin{tabular}{" + alignment + "}\n\\toprule\n");
    text.append(latexRow(table.headings())).append("\\midrule\n");
    table.rows().forEach(row -> text.append(latexRow(row)));
    return text.append("\\bottomrule\n\\end{tabular}\n").toString();
  }

  private static String latexRow(List<? extends @Nullable Object> cells) {
    return cells.stream()
        .map(TableFormats::latexCell)
        .collect(Collectors.joining(" & ", "", " \\\\\n"));
  }

  private static String latexCell(@Nullable Object cell) {
    String text = Table.rounded(cell);
    if (cell instanceof Number) {
      return "$" + text.replaceAll("e(-?\\d+)", "\\\\times 10^{$1}") + "$";
    }
    StringBuilder escaped = new StringBuilder();
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      escaped.append(
          "&%$#_{}".indexOf(c) >= 0 ? "\\" + c : LATEX.getOrDefault(c, String.valueOf(c)));
    }
    return escaped.toString();
  }
}
