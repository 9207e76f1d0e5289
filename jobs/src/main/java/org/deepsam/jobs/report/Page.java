package org.deepsam.jobs.report;

import static j2html.TagCreator.body;
import static j2html.TagCreator.details;
import static j2html.TagCreator.div;
import static j2html.TagCreator.each;
import static j2html.TagCreator.figcaption;
import static j2html.TagCreator.figure;
import static j2html.TagCreator.h1;
import static j2html.TagCreator.h2;
import static j2html.TagCreator.head;
import static j2html.TagCreator.html;
import static j2html.TagCreator.iff;
import static j2html.TagCreator.li;
import static j2html.TagCreator.meta;
import static j2html.TagCreator.p;
import static j2html.TagCreator.pre;
import static j2html.TagCreator.rawHtml;
import static j2html.TagCreator.script;
import static j2html.TagCreator.section;
import static j2html.TagCreator.style;
import static j2html.TagCreator.summary;
import static j2html.TagCreator.table;
import static j2html.TagCreator.tbody;
import static j2html.TagCreator.td;
import static j2html.TagCreator.th;
import static j2html.TagCreator.thead;
import static j2html.TagCreator.title;
import static j2html.TagCreator.tr;
import static j2html.TagCreator.ul;

import j2html.tags.DomContent;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.deepsam.simulation.storage.Json;

/**
 * The report as one HTML file. Only its own script and style are inserted raw; all else is escaped.
 */
record Page(
    String heading,
    String verdict,
    List<String> warnings,
    List<Section> sections,
    Map<String, String> configurations) {
  private static final String ECHARTS =
      "/META-INF/resources/webjars/echarts/5.3.1/dist/echarts.min.js";

  String render() {
    return "<!DOCTYPE html>\n"
        + html(
                head(
                    meta().withCharset("utf-8"),
                    meta().withName("viewport").withContent("width=device-width, initial-scale=1"),
                    meta()
                        .attr("http-equiv", "Content-Security-Policy")
                        .withContent(
                            "default-src 'none'; script-src 'unsafe-inline'; style-src"
                                + " 'unsafe-inline'"),
                    title(heading),
                    style(rawHtml(resource("report.css")))),
                body(
                    h1(heading),
                    div(
                            p(verdict),
                            iff(!warnings.isEmpty(), ul(each(warnings, warning -> li(warning)))))
                        .withClasses("verdict", warnings.isEmpty() ? "clear" : "caution"),
                    each(sections, Page::render),
                    each(configurations, (title, text) -> details(summary(title), pre(text))),
                    script(rawHtml(resource(ECHARTS))),
                    script(rawHtml(resource("report.js")))))
            .withLang("en")
            .render();
  }

  private static DomContent render(Section part) {
    return section(
        h2(part.title()),
        iff(!part.lead().isEmpty(), p(part.lead())),
        iff(part.listing() != null, pre(part.listing())),
        each(part.tables(), Page::render),
        div(each(part.charts(), Page::render)).withClass("charts"));
  }

  private static DomContent render(Table data) {
    List<Integer> columns =
        IntStream.range(0, data.headings().size())
            .filter(c -> data.rows().stream().anyMatch(row -> !Table.rounded(row.get(c)).isEmpty()))
            .boxed()
            .toList();
    return div(table(
            thead(
                tr(
                    each(
                        columns,
                        c ->
                            th(shown(data.headings().get(c)))
                                .withCondClass(data.isNumeric(c), "number")))),
            tbody(
                each(
                    data.rows(),
                    row ->
                        tr(
                            each(
                                columns,
                                c ->
                                    td(Table.rounded(row.get(c)))
                                        .withCondClass(data.isNumeric(c), "number")))))))
        .withClass("table");
  }

  private static DomContent render(Chart chart) {
    return figure(
            figcaption(chart.title()),
            div()
                .withClass("chart")
                .attr("role", "img")
                .attr("aria-label", chart.title())
                .withData("chart", new String(Json.bytes(chart), StandardCharsets.UTF_8)))
        .withCondClass(chart.grid() != null && chart.grid().banded(), "wide");
  }

  private static String resource(String name) {
    try (InputStream in = Objects.requireNonNull(Page.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Scripts read the tables' files by their headings, so only the page has the plainer word. */
  private static String shown(String heading) {
    return heading.replaceFirst("^Box (from|to)$", "Bounds $1");
  }
}
