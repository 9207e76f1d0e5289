package org.deepsam.jobs.input;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Text;
import org.deepsam.data.table.InputFile;
import org.deepsam.simulation.storage.Json;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.economy.Names;

/** Reads the JSON array of points that {@code evaluate} takes. */
public final class PointsFile {
  /** An aggregate state, a distribution and the free parameters. */
  public record Query(int state, double[] distribution, double[] parameters) {}

  private static final List<String> KEYS = List.of("state", "distribution", "shocks", "parameters");

  private PointsFile() {}

  public static List<Query> read(InputFile file, Inputs inputs, Economy economy) {
    JsonNode points;
    try {
      points = Json.read(inputs.text(file).getBytes(StandardCharsets.UTF_8), JsonNode.class);
    } catch (UncheckedIOException e) {
      throw e.getCause() instanceof JsonProcessingException json && json.getLocation() != null
          ? new BadInputException(
              file
                  + ", line "
                  + json.getLocation().getLineNr()
                  + ": not valid JSON: "
                  + json.getOriginalMessage(),
              e)
          : file.unreadable(e);
    }
    if (!points.isArray()) {
      throw file.error("must hold a JSON array of objects with state and distribution");
    }
    return IntStream.range(0, points.size())
        .mapToObj(p -> query(points.get(p), economy, file + ", point " + (p + 1)))
        .toList();
  }

  private static Query query(JsonNode point, Economy economy, String place) {
    // Other keys, such as expected values, may ride along; a near miss is a mistake.
    point
        .fieldNames()
        .forEachRemaining(
            key ->
                Text.nearest(key, KEYS)
                    .filter(near -> !near.equals(key))
                    .ifPresent(
                        near -> {
                          throw new BadInputException(
                              place + ": unknown key " + key + ". Did you mean " + near + "?");
                        }));
    String name =
        point.path("state").asText(economy.stateCount() == 1 ? economy.stateNames().get(0) : "");
    int state =
        Names.state(
            economy,
            name,
            advice ->
                new BadInputException(place + ": there is no state \"" + name + "\". " + advice));
    int cells = economy.unknowns().shownCells();
    double[] distribution =
        cells == 0 && !point.has("distribution")
            ? new double[0]
            : numbers(point.path("distribution"), place + ": distribution").toArray();
    if (distribution.length != cells) {
      throw new BadInputException(
          place
              + ": distribution has "
              + distribution.length
              + " numbers, but the model has "
              + cells
              + " cells, over "
              + economy.distributionAxes());
    }
    double[] parameters = Names.point(economy, named(point, "parameters", place), place);
    return new Query(
        state,
        economy
            .unknowns()
            .cells(
                distribution,
                Names.shocks(economy, named(point, "shocks", place), parameters, place)),
        parameters);
  }

  private static Map<String, Double> named(JsonNode point, String key, String place) {
    if (point.hasNonNull(key) && !point.get(key).isObject()) {
      throw new BadInputException(place + ": " + key + " must be an object of names and numbers");
    }
    Map<String, Double> given = new LinkedHashMap<>();
    point
        .path(key)
        .fields()
        .forEachRemaining(
            field ->
                given.put(field.getKey(), number(field.getValue(), place + ": " + field.getKey())));
    return given;
  }

  /** Rows may be nested. */
  private static DoubleStream numbers(JsonNode node, String place) {
    return node.isArray()
        ? IntStream.range(0, node.size())
            .mapToObj(node::get)
            .flatMapToDouble(entry -> numbers(entry, place))
        : DoubleStream.of(number(node, place));
  }

  private static double number(JsonNode node, String place) {
    if (!node.isNumber() || !Double.isFinite(node.doubleValue())) {
      throw new BadInputException(
          place
              + (node.isMissingNode() ? " is missing" : " must hold finite numbers, not " + node));
    }
    return node.doubleValue();
  }
}
