package org.deepsam.jobs.replication;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Text;
import org.deepsam.solver.config.ConfigSettings;

/**
 * One published result, and how ours is found.
 *
 * @param command deepsam's arguments, without --out; the second is a configuration beside the
 *     replication file
 * @param picks each a JSON pointer into the command's output, or a scenario and a series followed
 *     by dates, as in "full U 0.5 1"
 */
public record Entry(
    String result,
    String published,
    List<String> command,
    List<String> picks,
    int digits,
    String verdict) {
  static Entry read(ConfigSettings settings) {
    List<String> command = List.of(settings.text("run").split(" +", -1));
    if (command.size() < 2) {
      throw settings.error(
          "run", "must be a command and a configuration, as in \"steady-state ojs.conf\"");
    }
    return new Entry(
        settings.text("result"),
        settings.has("published") ? settings.text("published") : "",
        command,
        settings.texts("ours"),
        settings.integer("digits", 1, 10, 3),
        settings.has("verdict") ? settings.text("verdict") : "");
  }

  /** The numbers that the picks name. The paths are the lines of an experiment's CSV. */
  String ours(JsonNode output, Supplier<List<String>> paths) {
    return picks.stream()
        .map(
            pick ->
                (pick.startsWith("/") ? leaves(output.at(pick)) : alongPath(pick, paths.get()))
                    .stream()
                        .map(value -> Text.rounded(value, digits))
                        .collect(
                            Collectors.collectingAndThen(
                                Collectors.joining(" "),
                                text -> {
                                  if (text.isEmpty()) {
                                    throw new BadInputException(
                                        "the replication entry \""
                                            + result
                                            + "\" asks for "
                                            + pick
                                            + ", which "
                                            + String.join(" ", command)
                                            + " does not give");
                                  }
                                  return text;
                                })))
        .collect(
            Collectors.joining(picks.stream().allMatch(pick -> pick.startsWith("/")) ? " " : "; "));
  }

  private static List<Double> leaves(JsonNode node) {
    List<Double> numbers =
        new ArrayList<>(node.isNumber() ? List.of(node.doubleValue()) : List.of());
    node.forEach(child -> numbers.addAll(leaves(child)));
    return numbers;
  }

  /** A vector's name stands for all its entries. */
  private static List<Double> alongPath(String pick, List<String> lines) {
    List<String> words = List.of(pick.split(" +", -1));
    return words.stream()
        .skip(2)
        .flatMap(
            years ->
                lines.stream()
                    .map(line -> line.split(",", -1))
                    .filter(
                        cells ->
                            cells[0].equals(words.get(0))
                                && cells[1].equals(years)
                                && (cells[2].equals(words.get(1))
                                    || cells[2].replaceFirst("\\[.*]", "").equals(words.get(1)))))
        .map(cells -> Double.valueOf(cells[3]))
        .toList();
  }
}
