package org.deepsam.jobs.run;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.apache.commons.lang3.ObjectUtils;
import org.deepsam.simulation.storage.Folder;
import org.deepsam.simulation.storage.Json;
import org.deepsam.surrogate.estimation.Estimate;

/** Every estimate that a directory has given, in order. */
public final class History {
  /**
   * One estimate.
   *
   * @param path its stage's folder
   * @param engine the one that trained the network
   */
  public record Entry(String path, String engine, Provenance provenance, Estimate estimate) {}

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
            entry -> ObjectUtils.allNotNull(entry.path(), entry.provenance(), entry.estimate()));
  }

  /** Every parameter that some entry estimates. */
  public static List<String> parameters(List<Entry> entries) {
    return entries.stream()
        .flatMap(entry -> entry.estimate().parameters().keySet().stream())
        .distinct()
        .toList();
  }

  /** A run that only repeats the latest estimate adds nothing. */
  public void append(Entry entry) {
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
