package org.deepsam.jobs.stages;

import java.util.List;
import java.util.Map;
import org.deepsam.jobs.report.Chapter;
import org.deepsam.jobs.report.Report;
import org.deepsam.jobs.report.Section;
import org.deepsam.jobs.report.SolutionSections;
import org.deepsam.jobs.run.Run;
import org.deepsam.simulation.storage.Checksum;
import org.deepsam.solver.economy.Economy;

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

  /** With other files that show the same result, by name. */
  static void publish(
      Run run,
      StoredSolution solved,
      String chapter,
      String verdict,
      List<String> warnings,
      List<Section> sections,
      Map<String, String> files) {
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
            SolutionSections.certificate(
                solved.certificate(), solved.solution().residualTolerance(), solved.curve())),
        solved.engine() + " (" + solved.device() + ")");
  }
}
