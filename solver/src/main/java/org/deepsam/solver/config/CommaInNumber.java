package org.deepsam.solver.config;

import java.util.ArrayList;
import java.util.List;

/** Advice for a number that is written as 0,5 or as 10,000. */
public final class CommaInNumber {
  public static final String PATTERN = "[+-]?\\d[\\d.]*(?:,\\d+)+(?:\\.\\d+)?(?:[eE][+-]?\\d+)?";

  private CommaInNumber() {}

  /** To follow a sentence that lacks its full stop. Empty for any other text. */
  public static String advice(String text) {
    if (!text.matches(PATTERN)) {
      return "";
    }
    List<String> readings = new ArrayList<>();
    if (text.indexOf(',') == text.lastIndexOf(',') && text.lastIndexOf('.') < text.indexOf(',')) {
      readings.add(text.replace(".", "").replace(',', '.'));
    }
    if (text.matches("[+-]?[1-9]\\d{0,2}(,\\d{3})+(\\.\\d+)?")) {
      readings.add(text.replace(",", ""));
    }
    return readings.isEmpty()
        ? ". A list needs square brackets"
        : ". Write " + String.join(" or ", readings) + ", with no comma";
  }
}
