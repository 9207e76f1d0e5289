package org.deepsam.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.Period;
import java.time.temporal.TemporalAdjusters;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A table of the dates on which a rate changed is not a series of observations. */
class ChangeDatesTest {
  private final Random random = new Random(1);
  private final NavigableMap<LocalDate, Double> rates = new TreeMap<>();

  @TempDir Path folder;

  /** Writes the latest date first, as central banks do. */
  private void write(UnaryOperator<LocalDate> next) throws IOException {
    rates.clear();
    for (LocalDate day = next.apply(LocalDate.of(1990, 1, 1));
        day.getYear() < 2010;
        day = next.apply(day)) {
      rates.put(day, 2 + random.nextInt(40) / 4.0);
    }
    Files.writeString(
        folder.resolve("r.csv"),
        rates.descendingMap().entrySet().stream()
            .map(rate -> rate.getKey() + "," + rate.getValue())
            .collect(Collectors.joining("\n", "Date Changed,Rate\n", "\n")));
  }

  private Product.Ended read(String keys) throws IOException {
    return InProcess.run(
        "moments",
        Files.writeString(
            folder.resolve("job.conf"),
            "data { moments = [R], series.R { file = r.csv, column = Rate\n" + keys + " } }"),
        "--json");
  }

  @ParameterizedTest
  @CsvSource({"auto, 1, 2010-01", "quarterly, 3, 2010Q1", "annual, 12, 2010"})
  void eachWholePeriodGetsItsTimeAverage(String frequency, int months, String last)
      throws IOException {
    write(day -> day.plusDays(5 + random.nextInt(150)));
    Files.writeString(
        folder.resolve("r.csv"), Files.readString(folder.resolve("r.csv")) + "2010-01-11,1.0\n");
    rates.put(LocalDate.of(2010, 1, 11), 1.0);
    double[] averages =
        LocalDate.of(1990, 1, 1)
            .datesUntil(LocalDate.of(2010, 1, 2), Period.ofMonths(months))
            .filter(start -> !start.isBefore(rates.firstKey()))
            .mapToDouble(
                start ->
                    start
                        .datesUntil(start.plusMonths(months))
                        .collect(
                            Collectors.averagingDouble(day -> rates.floorEntry(day).getValue())))
            .toArray();
    JsonNode found = read("carry-forward = true, frequency = " + frequency).json();
    assertThat(found.at("/series/R/to").asText()).isEqualTo(last);
    assertThat(found.at("/series/R/count").asInt()).isEqualTo(averages.length);
    assertThat(found.at("/moments/mean(R)/value").asDouble())
        .isCloseTo(Arrays.stream(averages).average().orElseThrow(), within(1e-10));
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "monthly", "annual"})
  void irregularDaysAreRefusedUntilTheKeyIsSet(String frequency) throws IOException {
    write(day -> day.plusDays(5 + random.nextInt(150)));
    Product.Ended ended = read("frequency = " + frequency);
    assertThat(ended.status()).isEqualTo(2);
    assertThat(ended.err()).contains("r.csv", "data.series.R.carry-forward to true");
    read("frequency = monthly, carry-forward = false").succeeded();
  }

  @Test
  void irregularMonthsGetAWarning() throws IOException {
    write(day -> day.plusMonths(1 + random.nextInt(6)));
    Product.Ended ended = read("frequency = monthly");
    ended.succeeded();
    assertThat(ended.err()).contains("data.series.R.carry-forward to true");
  }

  @Test
  void regularSeriesWithGapsAreLeftAlone() throws IOException {
    for (UnaryOperator<LocalDate> next :
        List.<UnaryOperator<LocalDate>>of(
            day -> day.plusDays(day.getYear() == 1995 ? 3000 : 1 + random.nextInt(4)),
            day -> day.plusWeeks(1),
            day -> day.plusMonths(3),
            day ->
                day.plusMonths(random.nextInt(10) == 0 ? 2 : 1)
                    .with(TemporalAdjusters.firstInMonth(DayOfWeek.FRIDAY)))) {
      write(next);
      Product.Ended ended = read("");
      ended.succeeded();
      assertThat(ended.err()).doesNotContain("carry-forward");
    }
  }
}
