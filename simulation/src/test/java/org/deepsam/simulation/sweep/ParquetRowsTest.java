package org.deepsam.simulation.sweep;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.deepsam.common.Vectors;
import org.deepsam.simulation.moments.Moment;
import org.deepsam.simulation.moments.MomentParser;
import org.junit.jupiter.api.Test;

class ParquetRowsTest {
  @Test
  void parametersMayBeNamedLikeOtherColumns() {
    List<Moment> moments = new MomentParser(List.of("s")).parseAll(List.of("sd(s)"), m -> "");
    SweepRow row =
        ParquetRows.decode(
                ParquetRows.encode(
                    List.of("sd_s", "status"),
                    moments,
                    List.of(new SweepRow(3, new double[] {1, 2}, new double[] {4}, "ok"))),
                2)
            .get(0);
    assertThat(Vectors.concat(row.parameters(), row.moments())).containsExactly(1, 2, 4);
    assertThat(row.status()).isEqualTo("ok");
  }
}
