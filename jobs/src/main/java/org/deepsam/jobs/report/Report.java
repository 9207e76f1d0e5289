package org.deepsam.jobs.report;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.deepsam.jobs.run.Provenance;
import org.deepsam.jobs.run.ResultStatus;
import org.deepsam.jobs.run.Run;
import org.deepsam.simulation.storage.Folder;
import org.deepsam.simulation.storage.Json;

/**
 * Writes {@code report.html} and its tables. An estimate and each experiment contribute a chapter,
 * and the page shows every stored chapter that rests on the current solution.
 */
public final class Report {
  private Report() {}

  /** Chapters appear in the order of their names. The files, by name, belong to the chapter. */
  public static void publish(
      Run run,
      String name,
      Chapter chapter,
      Map<String, String> files,
      List<Section> closing,
      String engine) {
    Provenance provenance = run.provenance();
    ChapterStore store = new ChapterStore(run.directory());
    Folder tables = run.directory().folder().child("tables");
    Map<String, Chapter> chapters = store.chapters();
    Chapter last = chapters.put(name, chapter);
    chapters.values().removeIf(other -> !other.goesWith(chapter));
    store.begin(name);

    List<Section> sections = new ArrayList<>();
    chapters.values().forEach(one -> sections.addAll(one.sections()));
    sections.addAll(closing);
    Map<String, String> configurations = new LinkedHashMap<>();
    String leading = chapters.keySet().iterator().next();
    chapters.forEach(
        (label, one) -> {
          Provenance own = one.provenance();
          if (own != null) {
            String of = chapters.size() == 1 ? "" : ": " + label;
            sections.add(
                SolutionSections.provenance(
                    "Provenance" + of,
                    label.equals(leading) ? "provenance" : "provenance-" + label,
                    own,
                    engine));
            configurations.put("The resolved configuration" + of, Json.pretty(own.configuration()));
          }
        });
    files(sections).forEach(tables::replace);
    run.publish(
        "report.html",
        new Page(
                heading(provenance.configuration().path("model").asText()),
                Objects.requireNonNull(chapters.get(leading)).verdict(),
                chapters.values().stream()
                    .flatMap(one -> one.warnings().stream())
                    .distinct()
                    .toList(),
                sections,
                configurations)
            .render());
    files.forEach(run::publish);
    // A table that this chapter has lost must not survive from its last edition.
    if (last != null) {
      files(last.sections()).keySet().stream()
          .filter(Predicate.not(files(sections)::containsKey))
          .forEach(tables::delete);
    }
    store.commit(name, chapter);
  }

  /** Marks what is out of date in the page as it stands, and unmarks what is current again. */
  public static void mark(Run run, Map<String, ResultStatus> results) {
    Optional<String> page =
        run.directory()
            .folder()
            .read("report.html")
            .map(bytes -> new String(bytes, StandardCharsets.UTF_8));
    page.map(html -> OutdatedMarks.apply(html, new ChapterStore(run.directory()).shown(), results))
        .filter(marked -> !marked.equals(page.orElseThrow()))
        .ifPresent(marked -> run.publish("report.html", marked));
  }

  /** A page that stands alone, outside any run directory. */
  public static String standalone(
      String heading, String lead, List<String> warnings, List<Section> sections) {
    return new Page(heading, lead, warnings, sections, Map.of()).render();
  }

  /** A model that is a file goes by the file's name, without its folder or extension. */
  static String heading(String model) {
    return "deepsam report: the " + model.replaceAll("^.*/|\\.model$", "") + " model";
  }

  /** The text of each table's files, by name. */
  private static Map<String, String> files(List<Section> sections) {
    Map<String, String> files = new TreeMap<>();
    sections.stream()
        .flatMap(section -> section.tables().stream())
        .forEach(
            table -> {
              files.put(table.name() + ".csv", TableFormats.csv(table));
              files.put(table.name() + ".tex", TableFormats.latex(table));
            });
    return files;
  }
}
