package org.deepsam.jobs.stages;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.deepsam.jobs.report.Chapter;
import org.deepsam.jobs.report.ChapterStore;
import org.deepsam.jobs.report.FilterTables;
import org.deepsam.jobs.report.Report;
import org.deepsam.jobs.run.History;
import org.deepsam.jobs.run.Provenance;
import org.deepsam.jobs.run.ResultStatus;
import org.deepsam.jobs.run.Run;
import org.deepsam.jobs.run.RunDirectory;
import org.deepsam.jobs.run.RunRecord;
import org.deepsam.jobs.run.StageRecord;
import org.deepsam.simulation.storage.Folder;
import org.jspecify.annotations.Nullable;

/** The inputs that a directory's results are held against, or the reason that there are none. */
public final class CurrentInputs implements Run.Review {
  /**
   * The solution that the record's stages name, which {@code simulate} and {@code evaluate} use.
   */
  public static final String SOLUTION = "solution";

  private static final String REFUSED =
      "the latest job was refused, so the current inputs have no results";

  private final @Nullable Provenance now;
  private final String whyNone;

  private CurrentInputs(@Nullable Provenance now, String whyNone) {
    this.now = now;
    this.whyNone = whyNone;
  }

  public static CurrentInputs of(Provenance job) {
    return new CurrentInputs(job, "");
  }

  /** No result is current. The reason ends a sentence. */
  public static CurrentInputs unknown(String reason) {
    return new CurrentInputs(null, reason);
  }

  public static CurrentInputs refused() {
    return unknown(REFUSED);
  }

  @Override
  public Map<String, ResultStatus> of(Run run, RunRecord record) {
    Map<String, ResultStatus> results = judge(run.directory(), record);
    Report.mark(run, results);
    return results;
  }

  /** Every result in the directory, by name. */
  public Map<String, ResultStatus> judge(RunDirectory directory, RunRecord record) {
    Map<String, ResultStatus> results = new LinkedHashMap<>();
    StageRecord solve = record.endedStages().get(Fingerprints.SOLVE);
    if (solve != null) {
      results.put(
          SOLUTION,
          status(record.provenance(), List.of(Fingerprints.SOLVE), List.of(solve.path())));
    }

    Folder folder = directory.folder();
    ChapterStore store = new ChapterStore(directory);
    Map<String, Chapter> chapters = store.chapters();
    List<String> unfinished = store.unfinished();
    Set<String> names = new TreeSet<>(chapters.keySet());
    names.addAll(unfinished);
    folder.list().stream()
        .filter(file -> file.matches("(estimate|filter|montecarlo)\\.json"))
        .forEach(file -> names.add(file.replace(".json", "")));
    folder.child("experiments").list().stream()
        .filter(name -> name.matches("\\w[\\w-]*"))
        .forEach(name -> names.add(Fingerprints.EXPERIMENT + name));
    for (String name : names) {
      Chapter chapter = chapters.get(name);
      List<String> files = new ArrayList<>(List.of(file(name)));
      files.addAll(name.equals(Fingerprints.FILTER) ? FilterTables.FILES : List.of());
      files.addAll(chapter == null ? List.of() : chapter.tableFiles());
      results.put(
          name,
          unfinished.contains(name)
              ? new ResultStatus(false, "its files were not all written", files)
              : status(provenance(directory, name, chapter), parts(name, chapter), files));
    }

    // The tables that close the report are rewritten with every chapter.
    List<String> closing =
        folder.child("tables").list().stream()
            .filter(file -> file.matches("(parameters|certificate|accuracy)\\.(csv|tex)"))
            .map(file -> "tables/" + file)
            .toList();
    ChapterStore.latest(chapters)
        .map(Chapter::provenance)
        .ifPresent(
            made -> results.put("certificate", status(made, List.of(Fingerprints.SOLVE), closing)));
    return results;
  }

  private static String file(String name) {
    return name.startsWith(Fingerprints.EXPERIMENT)
        ? "experiments/" + name.substring(Fingerprints.EXPERIMENT.length()) + "/paths.csv"
        : name + ".json";
  }

  /** An estimate whose chapter has no provenance has one in the history. */
  private static @Nullable Provenance provenance(
      RunDirectory directory, String name, @Nullable Chapter chapter) {
    Provenance own = chapter == null ? null : chapter.provenance();
    if (own != null || !name.equals(Fingerprints.ESTIMATE)) {
      return own;
    }
    History history = new History(directory);
    return history.entries().stream()
        .reduce((earlier, later) -> later)
        .filter(last -> history.damaged().isEmpty())
        .map(History.Entry::provenance)
        .orElse(null);
  }

  /** The parts of a job that a result rests on. */
  private static List<String> parts(String name, @Nullable Chapter chapter) {
    if (!name.startsWith(Fingerprints.EXPERIMENT) && !name.equals(Fingerprints.FILTER)) {
      return List.of(Fingerprints.SOLVE, Fingerprints.ESTIMATE);
    }
    boolean estimated =
        chapter == null
            || Objects.requireNonNullElseGet(
                chapter.estimated(),
                () ->
                    chapter.sections().stream()
                        .anyMatch(section -> section.lead().contains("ran at the estimate (")));
    return estimated
        ? List.of(Fingerprints.SOLVE, Fingerprints.ESTIMATE, name)
        : List.of(Fingerprints.SOLVE, name);
  }

  private ResultStatus status(@Nullable Provenance made, List<String> parts, List<String> files) {
    Provenance job = now;
    String reason =
        job == null
            ? whyNone
            : made == null
                ? "there is no readable record of its inputs"
                : parts.stream()
                    .filter(part -> !Fingerprints.agree(made, job, part))
                    .findFirst()
                    .map(CurrentInputs::difference)
                    .orElse(null);
    return new ResultStatus(reason == null, reason, files);
  }

  private static String difference(String part) {
    return switch (part) {
      case Fingerprints.SOLVE ->
          "it was made with another model, or other parameters or solver settings";
      case Fingerprints.ESTIMATE ->
          "it was made with other data or targets, or other settings of the estimation";
      case Fingerprints.FILTER -> "it was made with other data, or other settings of the filter";
      default -> "the experiment's keys have been changed or removed";
    };
  }
}
