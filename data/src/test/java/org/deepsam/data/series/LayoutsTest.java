package org.deepsam.data.series;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.deepsam.data.series.Texts.lines;
import static org.deepsam.data.series.Texts.read;

import java.time.LocalDate;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.deepsam.common.BadInputException;
import org.deepsam.data.table.NoSuchTableException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Files shaped like the agencies' own, the rows that are reported, and the doubts that are refused.
 */
class LayoutsTest {
  private static final String PLAIN =
      "date,U\n" + lines(12, t -> quarter(2000, t) + "," + value(t));

  private static String quarter(int year, int t) {
    return (year + t / 4) + "q" + (t % 4 + 1);
  }

  private static String day(int year, int t) {
    return LocalDate.of(year, 1, 1).plusMonths(3L * t).toString();
  }

  private static double value(int t) {
    return 5.5 + t * 7 % 11;
  }

  private static void assertPlain(SeriesFile.Reading reading) {
    assertThat(reading.series()).isEqualTo(read(PLAIN, "U").series());
  }

  @Test
  void annualAndQuarterlyGdpKeepTheirOwnDates() {
    String text =
        "Gross Domestic Product,,,,,,7/30/20\n"
            + "Annual,,,,Quarterly,,\n"
            + ",Current,Chained,,,Current,Chained\n\n"
            + lines(
                12,
                t ->
                    (t < 9 ? (1929 + t) + "," + value(t) + "," + (1877.6 + 31 * t) : ",,")
                        + ",,"
                        + quarter(2000, t)
                        + ","
                        + value(t)
                        + ",1934.5");
    assertPlain(read(text, "6"));
    assertThat(read(text, "6").dateColumns()).containsExactly("5");
    assertThat(read(text, "3").series().values()).hasSize(9).containsEntry(1929, 1877.6);
    assertThatThrownBy(() -> read(text, "Current")).hasMessageContaining("named Current: 2, 6");
  }

  @Test
  void aSeriesFarToTheRightHasItsOwnDates() {
    assertPlain(
        read(
            "date,V,".repeat(30)
                + "date,U\n"
                + lines(
                    12,
                    t -> (quarter(1990, t) + ",1,").repeat(30) + quarter(2000, t) + "," + value(t)),
            "U"));
  }

  @Test
  void aColumnThatRepeatsTheYearIsNotTheDate() {
    assertPlain(
        read(
            "date,V,year,U\n"
                + lines(12, t -> quarter(2000, t) + ",1.5," + (2000 + t / 4) + "," + value(t)),
            "U"));
  }

  @Test
  void datesOnBothSidesMustBeChosenUnlessTheyAgree() {
    IntFunction<String> text =
        year ->
            "date,U,date\n"
                + lines(12, t -> day(year, t) + "," + value(t) + "," + quarter(2000, t));
    assertThatThrownBy(() -> read(text.apply(1990), "U"))
        .hasMessageContaining("U.date to 1 or to 3");
    assertPlain(read(text.apply(1990), "U", 0, null, "3"));
    assertPlain(read(text.apply(2000), "U"));
  }

  @Test
  void theAbsWorkbookIsReadByIdOrDescriptionAndItsIndexIsPassedOver() {
    String data =
        "\tOne\tRate\tThree\n"
            + "Unit\t000\tPercent\t000\n"
            + "Series Start\t1978-02-01\t2000-01-01\t1984-01-01\n"
            + "No. Obs\t9\t12\t9\n"
            + "Series ID\tA1X\tA2X\tA3X\n"
            + lines(12, t -> day(2000, t) + "\t1\t" + value(t) + "\t2");
    assertPlain(read(data, "A2X"));
    assertPlain(read(data, "Rate"));
    assertThat(read(data, "Rate").warnings()).singleElement().asString().contains("line 4");
    String index =
        "Description\t\tSeries ID\tSeries Start\tSeries End\tNo. Obs.\n"
            + lines(6, t -> "Rate\t\tA" + t + "X\t" + day(1978, t) + "\t2020-01-01\t500");
    assertThatThrownBy(() -> read(index, "A2X", 3, null)).isInstanceOf(NoSuchTableException.class);
  }

  @Test
  void everyRowWithANumberIsUsedOrReported() {
    SeriesFile.Reading reading =
        read(
            PLAIN
                + "# 2003q1,4\n"
                + "2001,6\n\n"
                + "Mean,5\n"
                + "2000-02 average,6\n"
                + ",7\n"
                + "1990-99,3\n\n"
                + "date,V\n"
                + "2004q1,9\n",
            "U");
    assertPlain(reading);
    assertThat(reading.warnings())
        .satisfiesExactly(
            undated -> assertThat(undated).contains("lines 17 to 20", "want of a date"),
            comment -> assertThat(comment).contains("line 14", "comment"),
            other -> assertThat(other).contains("line 23", "another heading"),
            annual -> assertThat(annual).contains("line 15", "U.frequency"));
    assertThat(read(PLAIN + "2001,6\n", "U", 3, null).warnings()).isEmpty();
    String years = "Year,Q1,Q2,Q3,Q4\n" + lines(3, y -> (2000 + y) + ",1,2,3,4") + "Mean,1,2,3,4\n";
    assertThat(read(years, "U").warnings()).anyMatch(warning -> warning.contains("line 5"));
  }

  @Test
  void aNoteMayStandToTheRightOfTheHeadings() {
    assertPlain(read(PLAIN.replace("2001q1,11.5", "2001q1,11.5,revised,0.25"), "U"));
  }

  @Test
  void rowsWithoutDatesAreCountedOrDatedByTheKey() {
    String text = "U\n" + lines(12, t -> "" + value(t));
    assertPlain(read(text, "U", 3, "2000Q1"));
    assertPlain(read(lines(12, t -> " " + (1900 + 13 * t) + "   " + value(t)), "2", 3, "2000Q1"));
    assertThat(read(text, "U", 3, null).dated()).isFalse();
    assertThat(read(text, "U", 3, null).series().values()).hasSize(12);
  }

  @Test
  void dynaresVectorsAreReadUnlessTheFileComputesWithThem() {
    String text = "% U is a rate\nY = [1 2 3];\nU = [\n" + lines(12, t -> "  " + value(t)) + "];\n";
    assertPlain(read(text, "U", 3, "2000Q1"));
    for (String more :
        List.of(text + "U = U / 100;", text.replace("\n];", "\n] / 100;"), "U = [1 2; 3 4];")) {
      assertThatThrownBy(() -> read(more, "U", 3, null))
          .hasMessageContaining("does not run MATLAB");
    }
  }

  @Test
  void aDatedRemarkBelowTheDataIsNoValue() {
    assertPlain(read(PLAIN + "\n2020-07-30,Last revised\n", "U"));
  }

  static Stream<Arguments> doubts() {
    return Stream.of(
        Arguments.of(PLAIN.replace("2001q1", "2001k1"), "U", 0, "line 6: the date \"2001k1\""),
        Arguments.of(PLAIN.replace("11.5", "11,5"), "U", 0, "3 cells under 2 headings"),
        Arguments.of(
            "date,V,date,U\n" + lines(12, t -> day(1990, t) + ",1.5," + (36526 + 91 * t) + ",2.5"),
            "U",
            3,
            "no column of dates"),
        Arguments.of(
            "x,U\n" + lines(12, t -> (36526 + t) + "," + value(t)), "U", 1, "no column of dates"),
        Arguments.of(
            "date,U\n" + lines(12, t -> day(1990, t) + ","),
            "U",
            0,
            "no values under the heading U"),
        Arguments.of("Y,U\n1.5,2\n2.5,3\n1.5,4\n", "U", 0, "U.frequency"),
        Arguments.of("U\n1\n2\n\n3\n", "U", 3, "line 5: the line above has no data"),
        Arguments.of("Y U\n1.5 2\n2.5\n1.5 4\n", "U", 3, "line 3: there are 1 cells"),
        Arguments.of("5,5\n5,7\n5,1\n", "1", 3, "U.decimal"),
        Arguments.of(
            ",,2000,,,,2001,,\n,Q1,Q2,Q3,Q4,Q1,Q2,Q3,Q4\nU,1,2,3,4,5,6,7,8\n",
            "U",
            0,
            "Write each year above"),
        Arguments.of(
            "name,2000,2001,2002,name,2003,2004\nU,1,2,3,Other,4,5\n",
            "U",
            0,
            "may begin another table"));
  }

  @ParameterizedTest(name = "{3}")
  @MethodSource
  void doubts(String text, String column, int months, String advice) {
    assertThatThrownBy(() -> read(text, column, months, null))
        .isInstanceOfAny(BadInputException.class, NoSuchTableException.class)
        .hasMessageContaining(advice);
  }

  @Test
  void aFirstDateIsRefusedForADatedFile() {
    assertThatThrownBy(() -> read(PLAIN, "U", 3, "1990Q1"))
        .hasMessageContaining("remove U.first-date");
  }
}
