package org.deepsam.data.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.deepsam.common.BadInputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each test changes one thing in a workbook whose only row is 1 January 2000 and 5.5. */
class WorkbookTest {
  private static final InputFile FILE =
      new InputFile(new Path("file:/u.xlsx"), new Configuration(false));
  private static final String RELATIONS =
      "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  private static final String ROW = "2000-01-01\t5.5\t\n";

  private final Map<String, String> parts =
      new TreeMap<>(
          Map.of(
              "[Content_Types].xml",
              """
              <Types><Override PartName='/xl/workbook.xml' ContentType='%1$ssheet.main+xml'/>
              <Override PartName='/xl/styles.xml' ContentType='%1$sstyles+xml'/></Types>
              """
                  .formatted("application/vnd.openxmlformats-officedocument.spreadsheetml."),
              "xl/styles.xml",
              "<styleSheet><cellXfs><xf numFmtId='0'/><xf numFmtId='14'/></cellXfs></styleSheet>",
              "xl/workbook.xml",
              """
              <workbook xmlns:r='%s'><workbookPr/>
              <sheets><sheet name='A' sheetId='1' r:id='r1'/></sheets></workbook>
              """
                  .formatted(RELATIONS),
              "xl/_rels/workbook.xml.rels",
              "<Relationships><Relationship Id='r1' Target='worksheets/1.xml'/></Relationships>",
              "xl/worksheets/1.xml",
              """
              <worksheet><sheetData>
              <row r='1'><c r='A1' s='1'><v>36526</v></c><c r='B1'><v>5.5</v></c></row>
              </sheetData></worksheet>
              """));

  private void change(String from, String to) {
    assertThat(parts.values()).anyMatch(part -> part.contains(from));
    parts.replaceAll((name, part) -> part.replace(from, to));
  }

  private String read() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      for (Map.Entry<String, String> part : parts.entrySet()) {
        zip.putNextEntry(new ZipEntry(part.getKey()));
        zip.write(part.getValue().getBytes(StandardCharsets.UTF_8));
      }
    }
    return Workbook.sheets(FILE, bytes.toByteArray()).get("A");
  }

  /** Excel 2013 and later add a second element of the same name. */
  @ParameterizedTest
  @CsvSource({"1, 35064", "true, 35064", "0, 36526", "false, 36526"})
  void theDateSystemIsHeeded(String is1904, String days) throws IOException {
    change("<workbookPr/>", "<workbookPr date1904='" + is1904 + "'/>");
    change("</workbook>", "<extLst><ext><x:workbookPr xmlns:x='x'/></ext></extLst></workbook>");
    change("36526", days);
    assertThat(read()).isEqualTo(ROW);
  }

  @Test
  void isoDatesAreReadAndTextIsLeftAlone() throws IOException {
    change("s='1'><v>36526", "t='d' s='1'><v>2000-01-01");
    change("</row>", "<c t='inlineStr'><is><t>c t='d' 年</t></is></c></row>");
    assertThat(read()).isEqualTo("2000-01-01\t5.5\tc t='d' 年\t\n");
  }

  @Test
  void aStrictWorkbookIsRead() throws IOException {
    change(RELATIONS, "http://purl.oclc.org/ooxml/officeDocument/relationships");
    assertThat(read()).isEqualTo(ROW);
  }

  @Test
  void aConditionalFormatDoesNotReplaceACellsOwn() throws IOException {
    change(
        "</styleSheet>",
        "<dxfs><dxf/><dxf><numFmt numFmtId='14' formatCode='0.00%'/></dxf></dxfs></styleSheet>");
    assertThat(read()).isEqualTo(ROW);
  }

  @Test
  void aWorkbookNeedsNoStyles() throws IOException {
    parts.remove("xl/styles.xml");
    change("styles+xml", "theme+xml");
    change("s='1'><v>36526", "t='d'><v>2000-01-01");
    assertThat(read()).isEqualTo(ROW);
  }

  @Test
  void rowsAndCellsWithoutNumbersFollowOneAnother() throws IOException {
    change("</row>", "</row><row/><row><c/><c><v>6</v></c><c r='D3'/><c><v>7</v></c></row>");
    assertThat(read()).isEqualTo(ROW + "\n\t6\t\t\t7\t\n");
  }

  @ParameterizedTest
  @ValueSource(ints = {27, 28, 31, 34, 55, 58, 81})
  void builtInFormatsOfAsiaAreDates(int id) throws IOException {
    change("'14'", "'" + id + "'");
    assertThat(read()).isEqualTo(ROW);
  }

  @ParameterizedTest
  @CsvSource({
    "[$-411]ge.m.d, 2000-01-01",
    "[$-404]e&quot;年&quot;m&quot;月&quot;, 2000-01-01",
    "m/d/y;@, 2000-01-01",
    "General, 36526",
    "[h]:mm, 36526",
    "0.0 mld, 36526",
    "0&quot; days&quot;, 36526"
  })
  void aFormatThatIsSpeltOutOverridesItsNumber(String code, String cell) throws IOException {
    change("'14'", "'56'");
    change(
        "<cellXfs>",
        "<numFmts><numFmt numFmtId='56' formatCode='" + code + "'/></numFmts><cellXfs>");
    assertThat(read()).startsWith(cell + "\t");
  }

  @ParameterizedTest
  @CsvSource(
      quoteCharacter = '"',
      value = {
        "r:id='r1', r:id='r2'",
        "name='A', title='A'",
        "Target=, Aim=",
        "r='B1', r='B1' t='s'",
        "r='B1', r='B1' t='x'",
        "s='1', s='-1'",
        "</row>, <"
      })
  void damageIsRefusedInPlainWords(String part, String damage) {
    change(part, damage);
    assertThatThrownBy(this::read)
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("u.xlsx is an archive, but not an .xlsx workbook that can be read")
        .hasMessageNotContainingAny("null", "Exception");
  }
}
