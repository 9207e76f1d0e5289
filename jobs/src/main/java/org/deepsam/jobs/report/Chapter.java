package org.deepsam.jobs.report;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.deepsam.jobs.run.Provenance;
import org.jspecify.annotations.Nullable;

/**
 * One command's contribution to the report.
 *
 * @param solution the fingerprint of the solution behind it
 * @param provenance of the command; null in a chapter that was stored without one
 * @param estimated whether it rests on the estimate; null in a chapter that does not say
 */
public record Chapter(
    String solution,
    String verdict,
    List<String> warnings,
    List<Section> sections,
    @Nullable Provenance provenance,
    @Nullable Boolean estimated) {
  /** Stands for the solution in a chapter that needed no solve stage. */
  public static final String UNSOLVED = "";

  /**
   * Whether the two may share a page: they rest on one solution, or one needs none and the job is
   * the same.
   */
  boolean goesWith(Chapter other) {
    return (solution.equals(UNSOLVED) || other.solution.equals(UNSOLVED))
        ? solveInputs().equals(other.solveInputs())
        : solution.equals(other.solution);
  }

  private Optional<String> solveInputs() {
    return Optional.ofNullable(provenance)
        .map(Provenance::fingerprints)
        .map(parts -> parts.get("solve"));
  }

  /** Its tables' files, relative to the run directory. */
  public List<String> tableFiles() {
    return sections.stream()
        .flatMap(section -> section.tables().stream())
        .flatMap(table -> Stream.of(".csv", ".tex").map(type -> "tables/" + table.name() + type))
        .toList();
  }
}
