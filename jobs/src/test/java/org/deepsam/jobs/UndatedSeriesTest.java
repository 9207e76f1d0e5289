package org.deepsam.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A file without dates serves where dates do not matter, and needs its first date elsewhere. */
class UndatedSeriesTest {
  @TempDir Path folder;

  private Product.Ended moments(String keys) throws IOException {
    StringBuilder undated = new StringBuilder("U,V\n");
    StringBuilder dated = new StringBuilder("date,V\n");
    for (int t = 0; t < 40; t++) {
      undated.append(5 + t * 7 % 11).append(',').append(3 + t * 5 % 13).append('\n');
      dated
          .append(1990 + t / 4)
          .append('Q')
          .append(t % 4 + 1)
          .append(',')
          .append(3 + t * 5 % 13)
          .append('\n');
    }
    Files.writeString(folder.resolve("u.csv"), undated);
    Files.writeString(folder.resolve("copy.csv"), undated);
    Files.writeString(folder.resolve("long.csv"), undated + "4,4\n");
    Files.writeString(folder.resolve("v.csv"), dated);
    return InProcess.run(
        "moments",
        Files.writeString(
            folder.resolve("job.conf"),
            """
            data {
              moments = ["corr(U,V)"]
              series.U { file = u.csv, column = U, frequency = quarterly }
              series.V { file = u.csv, column = V, frequency = quarterly }
            """
                + keys
                + " }"),
        "--json");
  }

  @Test
  void theMomentsAreThoseOfTheDatedSeries() throws IOException {
    JsonNode undated = moments("").json();
    JsonNode dated = moments("series.U.first-date = 1990Q1, series.V.file = v.csv").json();
    assertThat(undated.get("moments")).isNotEmpty().isEqualTo(dated.get("moments"));
    assertThat(undated.at("/series/U/to").asText()).isEqualTo("period 40");
    assertThat(dated.at("/series/U/to").asText()).isEqualTo("1999Q4");
    Product.Ended copied = moments("series.V.file = copy.csv");
    assertThat(copied.out() + copied.err()).contains("matched row by row");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "from = 1991Q1 | data.from",
        "exclude = [{ from = 1991Q1 }] | data.exclude",
        "frequency = annual | data.frequency",
        "series.V.file = v.csv | one that has them",
        "series.U.over { file = v.csv, column = V } | one that has them",
        "series.V.file = long.csv | another length",
        "series.V.frequency = monthly | another frequency",
        "series.U.first-date = 1/4/1990 | must be written as",
        "series.U.first-date = 1990-13 | has no month 13"
      })
  void whereDatesMatterTheFirstIsAskedFor(String keys, String reason) throws IOException {
    Product.Ended ended = moments(keys);
    assertThat(ended.status()).isEqualTo(2);
    assertThat(ended.err()).contains("data.series.U.first-date", reason);
  }
}
