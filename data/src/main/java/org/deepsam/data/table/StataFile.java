package org.deepsam.data.table;

import java.math.BigDecimal;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.YearMonth;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.deepsam.common.BadInputException;

/**
 * A Stata data set as text, from the formats 113 to 119 of Stata 8 and later. A labelled value is
 * its label, and a date is written out.
 */
public final class StataFile {
  private static final int LONG_TEXT = 32_768;
  private static final int DOUBLE = 65_526;
  private static final int FLOAT = 65_527;
  private static final int LONG = 65_528;
  private static final int INT = 65_529;
  private static final int BYTE = 65_530;
  private static final LocalDateTime EPOCH = LocalDate.of(1960, 1, 1).atStartOfDay();

  private final ByteBuffer in;
  private final boolean tagged;
  private int release;
  private int columns;
  private long rows;

  private StataFile(byte[] bytes) {
    in = ByteBuffer.wrap(bytes);
    tagged = bytes[0] == '<';
  }

  public static boolean is(byte[] bytes) {
    return bytes.length > 20
        && (new String(bytes, 0, 11, StandardCharsets.US_ASCII).equals("<stata_dta>")
            || (bytes[0] >= 113
                && bytes[0] <= 115
                && (bytes[1] == 1 || bytes[1] == 2)
                && bytes[2] == 1));
  }

  public static String text(InputFile file, byte[] bytes) {
    try {
      return new StataFile(bytes).read(new TabbedText(file));
    } catch (BufferUnderflowException
        | IllegalArgumentException
        | DateTimeException
        | ArithmeticException
        | IndexOutOfBoundsException e) {
      throw new BadInputException(
          file
              + " is a Stata file that is cut short, damaged or of an unknown format. Save it"
              + " again, or export it as CSV.",
          e);
    }
  }

  private String read(TabbedText text) {
    readHeader();
    int nameLength = release > 117 ? 129 : 33;
    after("<variable_types>");
    List<Integer> types =
        each(
            () ->
                tagged
                    ? Short.toUnsignedInt(in.getShort())
                    : oldType(Byte.toUnsignedInt(in.get())));
    after("<varnames>");
    List<String> names = each(() -> string(nameLength));
    skip(tagged ? 0 : 2 * (columns + 1));
    after("<formats>");
    List<String> formats = each(() -> string(release > 117 ? 57 : release == 113 ? 12 : 49));
    after("<value_label_names>");
    List<String> labelNames = each(() -> string(nameLength));
    if (!tagged) {
      skip(81 * columns);
      for (boolean more = true; more; ) {
        more = in.get() != 0;
        skip(in.getInt());
      }
    }
    after("</characteristics><data>");
    int start = in.position();
    skip(Math.toIntExact(rows * types.stream().mapToLong(StataFile::width).sum()));
    Map<String, Map<Integer, String>> labels = readLabels(nameLength);
    in.position(start);
    text.addRow(names);
    for (long row = 0; row < rows; row++) {
      text.addRow(
          IntStream.range(0, columns)
              .mapToObj(
                  c ->
                      cell(
                          types.get(c),
                          formats.get(c),
                          labels.getOrDefault(labelNames.get(c), Map.of())))
              .toList());
    }
    return text.toString();
  }

  private void readHeader() {
    after("<release>");
    release = tagged ? Integer.parseInt(string(3)) : in.get();
    after("<byteorder>");
    in.order(
        (tagged ? string(3).equals("MSF") : in.get() == 1)
            ? ByteOrder.BIG_ENDIAN
            : ByteOrder.LITTLE_ENDIAN);
    skip(tagged ? 0 : 2);
    after("<K>");
    columns = release == 119 ? in.getInt() : Short.toUnsignedInt(in.getShort());
    after("<N>");
    rows = release > 117 ? in.getLong() : in.getInt();
    skip(tagged ? 0 : 81 + 18);
    if (release > 119 || columns < 1 || rows < 0) {
      throw new IllegalArgumentException("format " + release);
    }
  }

  private Map<String, Map<Integer, String>> readLabels(int nameLength) {
    Map<String, Map<Integer, String>> all = new HashMap<>();
    after("<value_labels>");
    while (tagged ? string(5).equals("<lbl>") : in.hasRemaining()) {
      skip(4);
      Map<Integer, String> labels =
          all.computeIfAbsent(string(nameLength), name -> new HashMap<>());
      skip(3);
      int count = in.getInt();
      int length = in.getInt();
      int offsets = in.position();
      int texts = offsets + 8 * count;
      for (int k = 0; k < count; k++) {
        int offset = in.getInt(offsets + 4 * k);
        in.position(texts + offset);
        labels.put(in.getInt(offsets + 4 * (count + k)), string(Math.min(200, length - offset)));
      }
      in.position(Math.max(offsets, texts + length));
      after("</lbl>");
    }
    return all;
  }

  private static int oldType(int code) {
    return code < 251 ? code : BYTE - (code - 251);
  }

  private static int width(int type) {
    return switch (type) {
      case BYTE -> 1;
      case INT -> 2;
      case LONG, FLOAT -> 4;
      case DOUBLE, LONG_TEXT -> 8;
      default -> Math.max(1, type);
    };
  }

  /** The largest values of each type are Stata's missing ones. */
  private String cell(int type, String format, Map<Integer, String> labels) {
    if (type < DOUBLE) {
      String text = string(width(type));
      return type == LONG_TEXT ? "(long text)" : text;
    }
    double value =
        switch (type) {
          case BYTE -> orMissing(in.get(), 100);
          case INT -> orMissing(in.getShort(), 32_740);
          case LONG -> orMissing(in.getInt(), 2_147_483_620);
          case FLOAT -> orMissing(Double.parseDouble(Float.toString(in.getFloat())), 1.7e38);
          default -> orMissing(in.getDouble(), 8.98e307);
        };
    if (!Double.isFinite(value)) {
      return "";
    }
    long count = (long) Math.floor(value);

    String number = TabbedText.number(BigDecimal.valueOf(value));
    String plain = value == count ? labels.getOrDefault((int) count, number) : number;
    return switch (StringUtils.left(format.replace("%-", "%").replace("%d", "%td"), 3)) {
      case "%tc", "%tC" -> TabbedText.date(EPOCH.plusSeconds(count / 1000));
      case "%td" -> TabbedText.date(EPOCH.plusDays(count));
      case "%tw" ->
          TabbedText.date(
              EPOCH.plusYears(Math.floorDiv(count, 52)).plusWeeks(Math.floorMod(count, 52)));
      case "%tm" -> YearMonth.from(EPOCH.plusMonths(count)).toString();
      case "%tq" -> (1960 + Math.floorDiv(count, 4)) + "Q" + (1 + Math.floorMod(count, 4));
      case "%th" -> (1960 + Math.floorDiv(count, 2)) + "H" + (1 + Math.floorMod(count, 2));
      default -> plain;
    };
  }

  private static double orMissing(double value, double largest) {
    return value > largest ? Double.NaN : value;
  }

  private <T> List<T> each(Supplier<T> ofColumn) {
    return Stream.generate(ofColumn).limit(columns).toList();
  }

  /** A field of fixed length, whose text ends at its first zero. */
  private String string(int length) {
    int from = in.position();
    skip(length);
    int end = from;
    while (end < from + length && in.get(end) != 0) {
      end++;
    }
    return new String(
        in.array(),
        from,
        end - from,
        release > 117 ? StandardCharsets.UTF_8 : StandardCharsets.ISO_8859_1);
  }

  private void skip(int count) {
    if (count < 0) {
      throw new IllegalArgumentException("a negative length");
    }
    in.position(in.position() + count);
  }

  /** Moves past the next tag, in the formats that have tags. */
  private void after(String tag) {
    if (tagged) {
      ByteBuffer wanted = StandardCharsets.US_ASCII.encode(tag);
      while (!in.slice(in.position(), tag.length()).equals(wanted)) {
        skip(1);
      }
      skip(tag.length());
    }
  }
}
