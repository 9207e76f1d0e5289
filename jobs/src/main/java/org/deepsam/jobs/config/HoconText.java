package org.deepsam.jobs.config;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigParseOptions;
import java.util.List;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.deepsam.common.BadInputException;
import org.deepsam.solver.config.CommaInNumber;
import org.deepsam.solver.config.KeyLedger;

/** Parses HOCON, and puts on its own line a mistake that the parser notices only on a later one. */
final class HoconText {
  static final String STRING_OR_COMMENT =
      "\"{3}(?s:.*?)\"{3}|\"(?:[^\"\\\\\\n]|\\\\.)*+\"|(?:#|//).*";

  /** In {@code a = 0,5 = 1}, the 5 is a key. */
  private static final Pattern COMMA =
      Pattern.compile(
          "([^\\s{,=:]*+)\\h*[=:]\\h*((?>" + CommaInNumber.PATTERN + "))(?=\\h*(?:[,}\\n]|$))");

  private static final Pattern NO_VALUE =
      Pattern.compile("Key '(.+?)' may not be followed by token");

  private HoconText() {}

  static Config parse(String text, ConfigParseOptions options) {
    try {
      return ConfigFactory.parseString(text, options);
    } catch (ConfigException.Parse e) {
      String origin = options.getOriginDescription();
      if (e.origin() == null || !KeyLedger.source(e.origin()).equals(origin)) {
        throw e;
      }
      List<String> lines =
          Pattern.compile(STRING_OR_COMMENT)
              .matcher(text)
              .replaceAll(found -> found.group().replaceAll("[^\\n]", " "))
              .lines()
              .limit(Math.max(0, e.origin().lineNumber()))
              .toList();
      IntFunction<String> place =
          line -> origin + (origin.startsWith("--") ? "" : ", line " + (line + 1)) + ": ";
      for (int line = 0; line < lines.size(); line++) {
        Matcher comma = COMMA.matcher(lines.get(line));
        if (comma.find()) {
          throw new BadInputException(
              place.apply(line)
                  + (comma.group(1).isEmpty() ? "the value" : comma.group(1))
                  + " cannot be "
                  + comma.group(2)
                  + CommaInNumber.advice(comma.group(2))
                  + ".",
              e);
        }
      }
      Matcher key = NO_VALUE.matcher(String.valueOf(e.getMessage()));
      if (key.find()) {
        String words = key.group(1).replace("\"", "").strip();
        for (int line = lines.size() - 1; line >= 0; line--) {
          if (lines.get(line).matches("(.*[{,])?\\h*" + Pattern.quote(words) + "\\h*")) {
            throw new BadInputException(
                place.apply(line)
                    + "\""
                    + words
                    + "\" is not of the form KEY = VALUE. A list needs square brackets, and text"
                    + " with a comma needs quotes.",
                e);
          }
        }
      }
      throw e;
    }
  }
}
