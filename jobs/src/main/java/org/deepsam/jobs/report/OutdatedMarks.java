package org.deepsam.jobs.report;

import static j2html.TagCreator.aside;
import static j2html.TagCreator.each;
import static j2html.TagCreator.h2;
import static j2html.TagCreator.li;
import static j2html.TagCreator.p;
import static j2html.TagCreator.ul;

import j2html.tags.DomContent;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.deepsam.jobs.run.ResultStatus;

/**
 * Marks a finished page, so that one can be marked without the model that it describes. A user's
 * text in the page is escaped, and so is never taken for a tag.
 */
final class OutdatedMarks {
  private static final Pattern MARK =
      Pattern.compile("(?s)<aside class=\"verdict caution outdated\">.*?</aside>");
  private static final String TITLE_END = "</h1>";

  private OutdatedMarks() {}

  /** {@code shown} holds the page's chapters, in order. */
  static String apply(String html, Map<String, Chapter> shown, Map<String, ResultStatus> results) {
    StringBuilder page = new StringBuilder(MARK.matcher(html).replaceAll(""));
    List<String> warnings =
        results.entrySet().stream()
            .filter(result -> !result.getValue().current())
            .map(result -> result.getValue().warning(result.getKey()))
            .toList();
    int at = page.indexOf(TITLE_END);
    if (warnings.isEmpty() || at < 0) {
      return page.toString();
    }
    page.insert(
        at + TITLE_END.length(),
        mark(
            p("These results do not belong to the current inputs."),
            ul(each(warnings, warning -> li(warning)))));
    for (Map.Entry<String, Chapter> chapter : shown.entrySet()) {
      ResultStatus result = results.get(chapter.getKey());
      for (Section section : chapter.getValue().sections()) {
        String heading = h2(section.title()).render();
        int found = page.indexOf(heading, at);
        if (found >= 0) {
          at = found + heading.length();
          if (result != null && !result.current()) {
            page.insert(at, mark(p("Out of date: " + result.reason() + ".")));
          }
        }
      }
    }
    return page.toString();
  }

  private static String mark(DomContent... contents) {
    return aside(contents).withClass("verdict caution outdated").render();
  }
}
