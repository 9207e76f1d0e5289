package org.deepsam.data.table;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InputStream;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.deepsam.common.BadInputException;
import org.deepsam.data.series.Request;
import org.deepsam.data.series.SeriesFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The samples were written by pandas 1.5, with a %tc date, a long string and a double. */
class StataFileTest {
  private static final InputFile FILE =
      new InputFile(new Path("file:/u.dta"), new Configuration(false));
  private static final String ROWS =
      "date\tname\tu\t\n1959-12-01\t%1$s\t1.5\t\n2001-02-01\t\t2.5\t\n2020-03-01\t%1$s\t3.5\t\n";

  /** A character for each byte. */
  private static String sample(int format) throws IOException {
    try (InputStream in = StataFileTest.class.getResourceAsStream("strl-" + format + ".dta")) {
      return new String(in.readAllBytes(), ISO_8859_1);
    }
  }

  private static String read(String file) {
    return StataFile.text(FILE, file.getBytes(ISO_8859_1));
  }

  @ParameterizedTest
  @CsvSource({
    "117, 117, Côte",
    "118, 118, Côte d’Ivoire",
    "119, 119, Côte d’Ivoire",
    "118, 120, Côte d’Ivoire",
    "119, 121, Côte d’Ivoire"
  })
  void longStringsAreRead(int layout, int format, String name) throws IOException {
    assertThat(read(sample(layout).replace("<release>" + layout, "<release>" + format)))
        .isEqualTo(ROWS.formatted(name));
  }

  @Test
  void whereMatchesALongString() throws IOException {
    Map<String, String> where = Map.of("name", "Côte d’Ivoire");
    Request request =
        new Request("U.", "u", List.of(), where, null, null, 1, false, null, null, 1, null);
    assertThat(SeriesFile.read(FILE, read(sample(118)), request).series().values().values())
        .containsExactly(1.5, 3.5);
  }

  @Test
  void textThatIsNotUtf8IsWindows1252() throws IOException {
    String name = new String("Côte".getBytes(UTF_8), ISO_8859_1);
    assertThat(read(sample(117).replace(name, "\200 \226 \364")))
        .isEqualTo(ROWS.formatted("€ – ô"));
  }

  @Test
  void anAliasIsAnEmptyColumn() throws IOException {
    String file =
        sample(118)
            .replace("<release>118", "<release>120")
            .replace("<K>\3", "<K>\4")
            .replace("</variable_types>", "\365\377</variable_types>")
            .replace("</varnames>", "v" + "\0".repeat(128) + "</varnames>")
            .replace("</formats>", "\0".repeat(57) + "</formats>")
            .replace("</value_label_names>", "\0".repeat(129) + "</value_label_names>");
    assertThat(read(file))
        .startsWith("date\tname\tu\tv\t\n")
        .endsWith("2020-03-01\tCôte d’Ivoire\t3.5\t\t\n");
  }

  @ParameterizedTest
  @CsvSource({"<release>118, <release>122", "GSO, ...", "</data>, 12345678</data>"})
  void damageIsRefused(String part, String damage) throws IOException {
    String file = sample(118).replace(part, damage);
    assertThatThrownBy(() -> read(file))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("u.dta is a Stata file that is cut short, damaged");
  }

  /** 1 January 2017 is day 20,820, and 27 leap seconds precede it. */
  @ParameterizedTest
  @CsvSource({
    "%tC, 1798848027000, 2017-01-01",
    "%tC, 1798848026000, 2016-12-31T23:59:59",
    "%tC, 1798848025000, 2016-12-31T23:59:59",
    "%tC, 1798848000000, 2017-01-01",
    "%tc, 1798848027000, 2017-01-01T00:00:27",
    "%tc, -500, 1959-12-31T23:59:59"
  })
  void leapSecondsDoNotMoveADate(String format, double count, String date) {
    assertThat(StataDates.text(format, count, 0)).contains(date);
  }

  @Test
  void aMidnightStoredAsAFloatKeepsItsDay() {
    for (int day = 1; day <= 31; day++) {
      float stored = (float) ((20_819 + day) * 86_400_000L);
      assertThat(StataDates.text("%tc", stored, Math.ulp(stored)))
          .contains(LocalDate.of(2017, 1, day).toString());
    }
  }
}
