package org.deepsam.jobs.run;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.lang3.ObjectUtils;
import org.deepsam.simulation.storage.Folder;
import org.deepsam.simulation.storage.Json;

/** Every estimate that a directory has given, in order. */
public final class History {
  /**
   * One estimate.
   *
   * @param path its stage's folder
   * @param engine the one that trained the network
   * @param estimate as {@code estimate.json} held it
   */
  public record Entry(String path, String engine, Provenance provenance, JsonNode estimate) {
    /** By parameter. */
    public Map<String, Double> values() {
      Map<String, Double> values = new LinkedHashMap<>();
      estimate
          .path("parameters")
          .fields()
          .forEachRemaining(
              one -> values.put(one.getKey(), one.getValue().path("estimate").asDouble()));
      return values;
    }

    /** That of the moments, or minus the log likelihood at the mode. */
    public double objective() {
      return estimate.has("objective")
          ? estimate.path("objective").asDouble()
          : -estimate.path("logLikelihood").asDouble();
    }
  }

  private final Folder folder;

  public History(RunDirectory directory) {
    folder = directory.folder().child("history");
  }

  /** Without those that are {@link #damaged}. */
  public List<Entry> entries() {
    return names().stream().flatMap(name -> read(name).stream()).toList();
  }

  /** The files that hold no whole entry, relative to the run directory. */
  public List<String> damaged() {
    return names().stream()
        .filter(name -> read(name).isEmpty())
        .map(name -> "history/" + name)
        .toList();
  }

  public Optional<String> warning() {
    return Optional.of(damaged())
        .filter(files -> !files.isEmpty())
        .map(
            files ->
                "The history leaves out what is damaged or cut short: "
                    + String.join(", ", files)
                    + ".");
  }

  private Optional<Entry> read(String name) {
    return folder
        .read(name)
        .flatMap(bytes -> Json.tryRead(bytes, Entry.class))
        .filter(
            entry ->
                ObjectUtils.allNotNull(entry.path(), entry.provenance(), entry.estimate())
                    && !entry.values().isEmpty());
  }

  /** Every parameter that some entry estimates. */
  public static List<String> parameters(List<Entry> entries) {
    return entries.stream().flatMap(entry -> entry.values().keySet().stream()).distinct().toList();
  }

  /** A run that only repeats the latest estimate adds nothing. */
  public static History append(Run run, String path, String engine, Object estimate) {
    History history = new History(run.directory());
    history.warning().ifPresent(run::warn);
    history.append(new Entry(path, engine, run.provenance(), Json.tree(estimate)));
    return history;
  }

  private void append(Entry entry) {
    List<Entry> earlier = entries();
    if (earlier.isEmpty() || !earlier.get(earlier.size() - 1).path().equals(entry.path())) {
      int last =
          names().stream().mapToInt(name -> Integer.parseInt(name.substring(0, 6))).max().orElse(0);
      folder.replace(String.format(Locale.ROOT, "%06d.json", last + 1), Json.pretty(entry));
    }
  }

  private List<String> names() {
    return folder.list().stream().filter(name -> name.matches("\\d{6}\\.json")).toList();
  }
}
