package org.deepsam.jobs.stages;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.deepsam.jobs.report.Chapter;
import org.deepsam.jobs.report.Report;
import org.deepsam.jobs.report.Section;
import org.deepsam.jobs.report.SolutionSections;
import org.deepsam.jobs.run.Run;
import org.deepsam.simulation.storage.Checksum;
import org.deepsam.simulation.storage.Folder;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.firstorder.RootCount;

/** Adds a command's results to the report, followed by the solution that they rest on. */
public final class Chapters {
  private Chapters() {}

  public static void publish(
      Run run,
      StoredSolution solved,
      String chapter,
      String verdict,
      List<String> warnings,
      List<Section> sections) {
    publish(run, solved, chapter, verdict, warnings, sections, Map.of());
  }

  /**
   * A command that may not solve leaves the same job's solution on record, for {@code simulate}.
   */
  public static void keepSolution(Run run) {
    run.keep(
        Fingerprints.SOLVE, made -> Fingerprints.agree(made, run.provenance(), Fingerprints.SOLVE));
  }

  /**
   * For results that need no solve stage. The report ends with the solution if there is one on
   * record.
   */
  public static void publish(
      Run run,
      Economy economy,
      String chapter,
      String verdict,
      List<String> warnings,
      List<Section> sections) {
    Optional<StoredSolution> solved = run.result(Fingerprints.SOLVE, StoredSolution.class);
    if (solved.isPresent()) {
      publish(run, solved.get(), chapter, verdict, warnings, sections);
      return;
    }
    // Another job's certificate would pass for this one's.
    run.requireLease();
    Folder tables = run.directory().folder().child("tables");
    tables.list().stream()
        .filter(file -> file.matches("(certificate|accuracy)\\.(csv|tex)"))
        .forEach(tables::delete);
    Report.publish(
        run,
        chapter,
        new Chapter(
            Chapter.UNSOLVED,
            verdict,
            warnings,
            sections,
            run.provenance(),
            run.hasEnded(Fingerprints.ESTIMATE)),
        Map.of(),
        List.of(SolutionSections.model(economy, run.provenance())),
        "none");
  }

  /** With other files that show the same result, by name. */
  static void publish(
      Run run,
      StoredSolution solved,
      String chapter,
      String verdict,
      List<String> warnings,
      List<Section> sections,
      Map<String, String> files) {
    RootCount roots = solved.roots();
    Report.publish(
        run,
        chapter,
        new Chapter(
            Checksum.fingerprint(solved.solution()),
            verdict,
            warnings,
            sections,
            run.provenance(),
            chapter.equals(Fingerprints.ESTIMATE) || run.hasEnded(Fingerprints.ESTIMATE)),
        files,
        List.of(
            SolutionSections.model(Economy.parse(solved.solution().economy()), run.provenance()),
            roots != null
                ? SolutionSections.roots(roots, solved.solution().slowestRate())
                : SolutionSections.certificate(
                    solved.requireCertificate(),
                    solved.solution().residualTolerance(),
                    solved.curve())),
        roots != null
            ? "none, since the method is linear"
            : solved.engine() + " (" + solved.device() + ")");
  }
}
