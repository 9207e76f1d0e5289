package org.deepsam.data.table;

import java.math.BigDecimal;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.time.DateTimeException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.deepsam.common.BadInputException;

/**
 * A Stata data set as text, from the formats 113 to 121 of Stata 8 and later. A labelled value is
 * its label, and a date is written out.
 */
public final class StataFile {
  private static final int LONG_TEXT = 32_768;

  /** A variable whose values are in another data set, and take no room in this one. */
  private static final int ALIAS = 65_525;

  private static final int DOUBLE = 65_526;
  private static final int FLOAT = 65_527;
  private static final int LONG = 65_528;
  private static final int INT = 65_529;
  private static final int BYTE = 65_530;

  /** The variable and observation in which a long string (strL) first occurs. */
  private record Place(long variable, long observation) {}

  private final ByteBuffer in;
  private final boolean tagged;
  private final Map<Place, String> longTexts = new HashMap<>();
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
    readLongTexts();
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
    columns = isWide() ? in.getInt() : Short.toUnsignedInt(in.getShort());
    after("<N>");
    rows = release > 117 ? in.getLong() : in.getInt();
    skip(tagged ? 0 : 81 + 18);
    if (release > 121 || columns < 1 || rows < 0) {
      throw new IllegalArgumentException("format " + release);
    }
  }

  /** Whether the format is for more than 32,767 variables. */
  private boolean isWide() {
    return release == 119 || release == 121;
  }

  private void readLongTexts() {
    if (!tagged) {
      return;
    }
    if (!string(14).equals("</data><strls>")) {
      throw new IllegalArgumentException("the rows do not end where their types say");
    }
    while (string(3).equals("GSO")) {
      Place place = new Place(unsigned(4), unsigned(release > 117 ? 8 : 4));
      skip(1);
      longTexts.put(place, string(in.getInt()));
    }
  }

  /** A cell holds the place of its text in eight bytes, or zeros if it is empty. */
  private String longText() {
    int variableBytes = release == 117 ? 4 : isWide() ? 3 : 2;
    Place place = new Place(unsigned(variableBytes), unsigned(8 - variableBytes));
    String text = place.equals(new Place(0, 0)) ? "" : longTexts.get(place);
    if (text == null) {
      throw new IllegalArgumentException("no long string at " + place);
    }
    return text;
  }

  private long unsigned(int bytes) {
    long value = 0;
    for (int k = 0; k < bytes; k++) {
      int shift = 8 * (in.order() == ByteOrder.BIG_ENDIAN ? bytes - 1 - k : k);
      value |= Byte.toUnsignedLong(in.get()) << shift;
    }
    return value;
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
      case ALIAS -> 0;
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
      return type == LONG_TEXT ? longText() : string(width(type));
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
    String number = TabbedText.number(BigDecimal.valueOf(value));
    return StataDates.text(format, value, type == FLOAT ? Math.ulp((float) value) : 0)
        .orElse(value == (int) value ? labels.getOrDefault((int) value, number) : number);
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
    return Decoding.field(Arrays.copyOfRange(in.array(), from, end));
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
