package org.deepsam.jobs.report;

import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.deepsam.jobs.run.RunDirectory;
import org.deepsam.simulation.storage.Folder;
import org.deepsam.simulation.storage.Json;

/** The latest edition of each chapter that a run directory has had. */
public final class ChapterStore {
  private static final String CHAPTER = ".json";
  private static final String UNFINISHED = ".unfinished";

  private final Folder folder;

  public ChapterStore(RunDirectory directory) {
    folder = directory.folder().child("_chapters");
  }

  /** In the order of their names, and without any that is damaged. */
  public Map<String, Chapter> chapters() {
    Map<String, Chapter> chapters = new TreeMap<>();
    for (String name : names(CHAPTER)) {
      folder
          .read(name + CHAPTER)
          .flatMap(bytes -> Json.tryRead(bytes, Chapter.class))
          .ifPresent(chapter -> chapters.put(name, chapter));
    }
    return chapters;
  }

  /** Those in the page, which rest on the solution of the one written last. */
  Map<String, Chapter> shown() {
    Map<String, Chapter> chapters = chapters();
    latest(chapters).ifPresent(last -> chapters.values().removeIf(one -> !one.goesWith(last)));
    return chapters;
  }

  public static Optional<Chapter> latest(Map<String, Chapter> chapters) {
    return chapters.values().stream()
        .max(
            Comparator.comparing(
                chapter ->
                    Optional.ofNullable(chapter.provenance())
                        .map(made -> Instant.parse(made.started()))
                        .orElse(Instant.EPOCH)));
  }

  /** The chapters whose files may be a mixture of two editions. */
  public List<String> unfinished() {
    return names(UNFINISHED);
  }

  void begin(String name) {
    folder.write(name + UNFINISHED, new byte[0]);
  }

  void commit(String name, Chapter chapter) {
    folder.replace(name + CHAPTER, new String(Json.bytes(chapter), StandardCharsets.UTF_8));
    folder.delete(name + UNFINISHED);
  }

  private List<String> names(String ending) {
    return folder.list().stream()
        .filter(file -> file.endsWith(ending))
        .map(file -> file.substring(0, file.length() - ending.length()))
        .toList();
  }
}
