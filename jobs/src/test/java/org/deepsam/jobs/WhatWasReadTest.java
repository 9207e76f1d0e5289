package org.deepsam.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.YearMonth;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The commands show the reader's choices, for a series and for its denominator. */
class WhatWasReadTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"moments", "check"})
  void eachSeriesHasItsLine(String command) throws IOException {
    Files.writeString(
        folder.resolve("u.csv"),
        IntStream.range(0, 120)
            .mapToObj(t -> YearMonth.of(1990, 1).plusMonths(t) + "," + (50 + t * 7 % 13))
            .collect(Collectors.joining("\n", "TIME,U\n", "")));
    Files.writeString(
        folder.resolve("l.csv"),
        IntStream.range(0, 48)
            .mapToObj(t -> (1989 + t / 4) + "," + (1 + t % 4) + "," + (1000 + t))
            .collect(Collectors.joining("\n", "year,quarter,L\n", "")));
    Path job =
        Files.writeString(
            folder.resolve("job.conf"),
            """
            include file("%s")
            data.moments = [U]
            data.series.U { file = u.csv, column = U, over { file = l.csv, column = L } }
            """
                .formatted(InProcess.conf("ojs")));
    JsonNode series = InProcess.run(command, job, "--json").json().at("/series/U");
    assertThat(series.at("/dateColumns").toString()).isEqualTo("[\"TIME\"]");
    assertThat(series.at("/over/dateColumns").toString()).isEqualTo("[\"year\",\"quarter\"]");
    assertThat(series.at("/over/count").asInt()).isEqualTo(48);
    assertThat(InProcess.run(command, job).out())
        .containsPattern("U +quarterly +1990Q1 +1999Q4 +40 .*TIME")
        .containsPattern("U.over +quarterly +1989Q1 +2000Q4 +48 .*year.*quarter");
  }
}
