package org.deepsam.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The same numbers, saved in the ways that people save them. */
class InputFilesTest {
  private static final String TARGETS = "moment,value\nU,0.058\nV,0.037\n\"corr(U,V)\",-0.8\n";

  @TempDir Path folder;

  private Product.Ended targets(byte[] bytes) throws IOException {
    return InProcess.run(
        "check",
        InProcess.conf("ojs-estimate"),
        "--json",
        "--set",
        "targets=" + Files.write(folder.resolve("t.csv"), bytes));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "\uFEFFMOMENT, Value\r\nU, 5.8%\r\n\r\nV,.037\r\ncorr(U,V),−0.8\r\n",
        "US targets;;\n;;\nmoment;value;\ncorr(U,V);-0,8;\nV;3,7 %;\nU;0,058;\nSource: BLS\n",
        "value\tmoment\tnote\n0.037\tmean(V)\t\n5.8E-2\tU\tété\n-0.8\tcorr(U, V)\n",
        "moment,value,weight,se\rU,0.058,1,NA\rV,0.037,,.\rcorr(U,V),-0.8,1,\rEE,0.5,0,\r"
      })
  void targetsReadLikeTheCleanFile(String text) throws IOException {
    JsonNode expected =
        targets(TARGETS.getBytes(StandardCharsets.UTF_8)).json().get("targetValues");
    assertThat(expected.get("mean(U)").doubleValue()).isEqualTo(0.058);
    for (String encoding : List.of("UTF-8", "UTF-16LE", "UTF-16BE", "windows-1252")) {
      if (Charset.forName(encoding).newEncoder().canEncode(text)) {
        assertThat(targets(text.getBytes(Charset.forName(encoding))).json().get("targetValues"))
            .as(encoding)
            .hasToString(expected.toString());
      }
    }
  }

  @Test
  void aLargePlainErrorBesideAPercentageEarnsAWarning() throws IOException {
    assertThat(
            targets("moment,value,se\nU,6.1%,0.3\nV,3.7%,0.002\n".getBytes(StandardCharsets.UTF_8))
                .err())
        .contains("line 2: the value has a percent sign", "read as 30%")
        .doesNotContain("line 3");
  }

  private Product.Ended moments(List<String> lines, String extra) throws IOException {
    Files.write(folder.resolve("u.csv"), lines);
    return InProcess.run(
        "moments",
        Files.writeString(
            folder.resolve("data.conf"),
            """
            data { lags = 3, moments = ["U", "sd(log U)", "autocorr(U,0.25)"], series.U { file = u.csv, column = rate, scale = 0.01 } }
            """
                + extra),
        "--json");
  }

  private static List<String> series(
      String header, int step, BiFunction<YearMonth, String, String> row) {
    List<String> lines = new ArrayList<>(List.of(header));
    IntStream.range(0, 30)
        .forEach(
            t ->
                lines.add(
                    row.apply(
                        YearMonth.of(1951, 1).plusMonths((long) step * t),
                        t == 13 ? "" : (4 + t * 7 % 5) + "." + t % 10)));
    return lines;
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "yyyy-MM | 1",
        "yyyy'M'MM | 1",
        "ddMMMyyyy | 1",
        "M/d/yyyy | 1",
        "dd.MM.yyyy | 1",
        "decimal | 1",
        "yyyy'Q'Q | 3",
        "decimal | 3"
      })
  void seriesReadLikeTheCleanFile(String pattern, int step) throws IOException {
    JsonNode expected =
        moments(
                series(
                    "observation_date,rate", step, (month, value) -> month.atDay(1) + "," + value),
                "")
            .json();
    assertThat(expected.at("/moments/mean(U)/observations").asInt()).isEqualTo(29);
    Function<YearMonth, String> date =
        month ->
            pattern.equals("decimal")
                ? String.format(
                    Locale.ROOT, "%.2f", month.getYear() + (month.getMonthValue() - 1) / 12.0)
                : java.time.format.DateTimeFormatter.ofPattern(pattern, Locale.ROOT)
                    .format(month.atDay(1))
                    .replace("Jan", "jan");
    List<String> lines =
        series(
            "observation_date;RATE",
            step,
            (month, value) ->
                date.apply(month) + ";" + (value.isEmpty() ? "NA" : value.replace('.', ',')));
    Collections.shuffle(lines.subList(1, lines.size()), new Random(1));
    lines.addAll(0, List.of("Rate", ""));
    assertThat(moments(lines, "").json()).isEqualTo(expected);
  }

  @Test
  void aRatioIsAlignedByDateAndAveragedToQuarters() throws IOException {
    Files.write(
        folder.resolve("q.csv"),
        series("date,force", 3, (month, value) -> month.minusYears(1) + ",2"));
    List<String> monthly =
        series("date,rate", 1, (month, value) -> month + "," + month.getMonthValue());
    JsonNode mean =
        moments(
                monthly,
                "data { moments = [U], from = 1951, to = 1952Q4, series.U.over { file = q.csv,"
                    + " column = force } }")
            .json()
            .at("/moments/mean(U)");
    assertThat(mean.get("value").doubleValue()).isCloseTo(0.01 * 6.5 / 2, within(1e-15));
    assertThat(mean.get("observations").asInt()).isEqualTo(8);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1951-01;5.8% | 1951-02;5.9% | ambiguous together with a scale",
        "1951-01;5,088 | 1951-02;5,234 | decimals or thousands",
        "1951.01;5 | 1951.02;6 | year.month",
        "1951-01-01;5 | 1951-01-08;6 | it has one value",
        "01/02/1951;5 | 02/03/1951;6 | day-first or month-first",
        "1951-01;5 | 1951-07;6 | neither monthly, quarterly nor annual"
      })
  void whatIsAmbiguousIsRefusedWithItsCause(String first, String second, String cause)
      throws IOException {
    Product.Ended ended = moments(List.of("date;rate", first, second), "");
    assertThat(ended.err()).contains("u.csv").contains(cause);
    assertThat(ended.status()).isEqualTo(2);
  }

  @Test
  void aSpreadsheetErrorAtTheStartOfARowIsNotTakenForAComment() throws IOException {
    Path draws =
        Files.writeString(
            folder.resolve("draws.csv"),
            "beta,kappa,delta\n# a comment\n0.6,12,0.2\n#DIV/0!,12,0.2\n");
    assertThat(
            InProcess.run(
                    "check", InProcess.conf("ojs-identified"), "--set", "sweep.table=" + draws)
                .err())
        .contains("line 4: the beta \"#DIV/0!\" is not a number");
  }

  @Test
  void anExcludedSpanIsAGapAndAYearIsTheMeanOfItsMonths() throws IOException {
    List<String> lines = new ArrayList<>(List.of("date,rate"));
    IntStream.range(0, 120)
        .forEach(
            t ->
                lines.add(
                    YearMonth.of(2011, 1).plusMonths(t) + "," + (t >= 108 ? 50 : 1 + t / 12)));
    JsonNode mean =
        moments(
                lines,
                "data { moments = [U], frequency = annual, exclude = [{ from = 2020, to = 2020 }]"
                    + " }")
            .json()
            .at("/moments/mean(U)");
    assertThat(mean.get("observations").intValue()).isEqualTo(9);
    assertThat(mean.get("value").doubleValue()).isCloseTo(0.05, within(1e-12));
  }

  @Test
  void secondMomentsFromAFileNeedTheirSampling() throws IOException {
    assertThat(targets(TARGETS.getBytes(StandardCharsets.UTF_8)).err())
        .contains("corr(U,V) are matched to monthly, unfiltered");
    assertThat(
            InProcess.run(
                    "check",
                    InProcess.conf("ojs-estimate"),
                    "--set=targets=" + folder.resolve("t.csv"),
                    "--set=sampling={frequency=quarterly,hp-filter=1600}")
                .succeeded()
                .err())
        .isEmpty();
  }

  @Test
  void aTableOfDrawsMayHaveTheIntegersAndDecimalsThatDuckDbWrites() throws IOException {
    MessageType schema =
        MessageTypeParser.parseMessageType(
            "message draws { optional int32 beta (DECIMAL(3,2)); optional int32 kappa"
                + " (INTEGER(32,true)); optional double delta; }");
    Path table = folder.resolve("draws.parquet");
    try (ParquetWriter<Group> writer =
        ExampleParquetWriter.builder(new org.apache.hadoop.fs.Path(table.toUri()))
            .withType(schema)
            .build()) {
      writer.write(
          new SimpleGroup(schema).append("beta", 65).append("kappa", 12).append("delta", 0.2));
    }
    List<double[]> draws = new ArrayList<>();
    ModelFileTest.job(InProcess.conf("ojs-identified"), "sweep.table=" + table)
        .sweep()
        .table()
        .forEach(draws::add);
    assertThat(draws).containsExactly(new double[] {0.65, 12, 0.2});
  }
}
