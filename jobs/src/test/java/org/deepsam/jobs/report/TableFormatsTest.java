package org.deepsam.jobs.report;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class TableFormatsTest {
  private static final Table TABLE =
      Table.of("t", "name", "value").add("=cmd(), 5% a_b", -1.5e-7).add("[x]", null);

  @Test
  void textStaysTextInASpreadsheet() {
    assertThat(TableFormats.csv(TABLE))
        .isEqualTo("name,value\n\"'=cmd(), 5% a_b\",-1.5e-7\n[x],\n");
  }

  @Test
  void textStaysTextInLatex() {
    assertThat(TableFormats.latex(TABLE))
        .contains("{lr}", "=cmd(), 5\\% a\\_b & $-1.5\\times 10^{-7}$ \\\\", "{[}x{]} &");
  }
}
