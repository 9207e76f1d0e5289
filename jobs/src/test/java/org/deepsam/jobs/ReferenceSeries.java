package org.deepsam.jobs;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.deepsam.common.Vectors;
import org.deepsam.data.series.TimeSeries;

/** Turns the cases of likelihood.json into the files that a user would write. */
public final class ReferenceSeries {
  static final String INVESTMENT =
      """
      parameter r = 0.05, delta = 0.1, a = 2, gamma = 0.4
      parameter sd_y = 0.05, speed_y = 0.5, sd_m = 0.1, speed_m = 2
      shock z: sd sd_y, reversion speed_y
      shock m: sd sd_m, reversion speed_m
      value q guess 1
      state k guess 1
      flow q = z - gamma * (k - 1) - (r + delta) * (q - 1)
      drift k = a * (q - 1) - delta * (k - 1) + m
      observe k, q, y = 1 + z + (k - 1) / 3
      """;

  private ReferenceSeries() {}

  static JsonNode group(String name) throws IOException {
    return Product.json(Product.HOME.resolve("solver/src/test/resources/reference/likelihood.json"))
        .path(name);
  }

  /** The data start in January 2000. */
  public static Path job(Path folder, String group, int number, String more) throws IOException {
    JsonNode one = group(group).path("cases").get(number);
    int months = 12 / one.path("periodsPerYear").asInt();
    Files.writeString(folder.resolve("investment.model"), INVESTMENT);
    StringBuilder job =
        new StringBuilder(
            group.equals("linear")
                ? "model = investment.model\n"
                : "model = \""
                    + Product.HOME.resolve("conf/models/two-shocks.model")
                    + "\"\nparameters { b = 0.94, c = 0.55 }\n");
    for (JsonNode series : one.path("series")) {
      String name = series.path("observable").asText();
      int span = Math.max(1, series.path("span").asInt());
      List<String> lines = new ArrayList<>(List.of("date,value"));
      for (int t = span - 1; t < series.path("data").size(); t += span) {
        JsonNode value = series.path("data").get(t);
        lines.add(label(t / span, span * months) + "," + (value.isNull() ? "" : value.asText()));
      }
      Files.write(folder.resolve(name + ".csv"), lines);
      job.append(
          "data.series.%s { file = %s.csv, column = value, carry-forward = false, error = %s, reading = %s, log = %s }\n"
              .formatted(
                  name,
                  name,
                  series.path("errorSd"),
                  series.path("span").asInt() == 0 ? "end" : "mean",
                  group.equals("search")));
    }
    return Files.writeString(folder.resolve("job.conf"), job + more);
  }

  static String label(int period, int months) {
    return TimeSeries.label(2000 * 12 / months + period, months);
  }

  /** One column of a table of the filter, in the rows of one kind and series. */
  static double[] column(Path table, String kindAndSeries, int column) throws IOException {
    return Files.readAllLines(table).stream()
        .filter(line -> line.contains("," + kindAndSeries + ","))
        .mapToDouble(line -> Double.parseDouble(line.split(",", -1)[column]))
        .toArray();
  }

  static double[] numbers(JsonNode list, double factor) {
    return Vectors.tabulate(list.size(), t -> factor * list.get(t).asDouble());
  }
}
