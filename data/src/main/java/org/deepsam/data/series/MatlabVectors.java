package org.deepsam.data.series;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.deepsam.data.table.InputFile;

/** Dynare's data files in MATLAB's language, which give each series as {@code y = [ ... ];}. */
final class MatlabVectors {
  private MatlabVectors() {}

  /** The vector as a table of one column, or empty if the text assigns none to the series' name. */
  static Optional<Table> table(InputFile file, String text, Request request) {
    String name = request.column();
    if (name == null
        || !name.matches("[a-zA-Z]\\w*")
        || !StringUtils.containsAny(text, "];", "]';")) {
      return Optional.empty();
    }
    String code = text.replaceAll("%.*|\\.\\.\\..*", "");
    Matcher vector =
        Pattern.compile("(?m)^[ \\t]*" + name + "\\s*=\\s*\\[([^]]*)]'?[ \\t]*(;|$)?")
            .matcher(code);
    if (!vector.find()) {
      return Optional.empty();
    }
    List<String> lines =
        vector.group(1).lines().map(line -> StringUtils.strip(line, " \t,;")).toList();
    boolean matrix =
        lines.stream().anyMatch(line -> StringUtils.containsAny(line, " \t,"))
            && (lines.stream().filter(line -> !line.isEmpty()).count() > 1
                || vector.group(1).contains(";"));
    if (matrix
        || vector.group(2) == null
        || Pattern.compile("\\b" + name + "\\b").matcher(code).results().count() > 1) {
      throw file.error(
          "does more with "
              + name
              + " than list its values, and deepsam does not run MATLAB code. Save the series as a"
              + " CSV file.");
    }
    // Messages name the line on which the vector begins.
    List<Row> rows = new ArrayList<>();
    long line = code.substring(0, vector.start(1)).lines().count();
    rows.add(new Row(line, List.of(name), false));
    for (String value : StringUtils.split(vector.group(1), " \t\r\n,;")) {
      rows.add(new Row(line, List.of(value), false));
    }
    return Optional.of(new Table(file, request, rows, '\t'));
  }
}
