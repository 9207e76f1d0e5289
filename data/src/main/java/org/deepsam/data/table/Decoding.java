package org.deepsam.data.table;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PushbackReader;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;

/**
 * Finds a text file's encoding: by its byte-order mark, else UTF-8 if it is valid, else
 * Windows-1252.
 */
public final class Decoding {
  private static final int SAMPLE_BYTES = 1 << 20;
  private static final char BYTE_ORDER_MARK = '\uFEFF';

  private Decoding() {}

  public static String decode(byte[] bytes, InputFile file) {
    String text = new String(bytes, detect(bytes, true, file));
    return text.replace(String.valueOf(BYTE_ORDER_MARK), "");
  }

  /** For a file too large to hold. Its start decides the encoding. */
  public static Reader stream(InputFile file) throws IOException {
    BufferedInputStream in = new BufferedInputStream(file.open());
    in.mark(SAMPLE_BYTES);
    byte[] sample = in.readNBytes(SAMPLE_BYTES);
    in.reset();
    PushbackReader reader =
        new PushbackReader(new InputStreamReader(in, detect(sample, false, file)));
    int first = reader.read();
    if (first >= 0 && first != BYTE_ORDER_MARK) {
      reader.unread(first);
    }
    return reader;
  }

  private static Charset detect(byte[] bytes, boolean whole, InputFile file) {
    String head = HexFormat.of().formatHex(bytes, 0, Math.min(4, bytes.length));
    if (head.matches("504b0304|d0cf11e0|1f8b.*|50415231")) {
      throw file.error(
          "is a binary file, not text. Save it as CSV, or if it is a table, as .xlsx.");
    }
    if (head.matches("fffe0000|0000feff")) {
      return Charset.forName("UTF-32");
    }
    if (head.matches("fffe.*|..00..00")) {
      return StandardCharsets.UTF_16LE;
    }
    if (head.matches("feff.*|00..00..")) {
      return StandardCharsets.UTF_16BE;
    }
    return utf8OrWindows(bytes, whole);
  }

  /** For the text within a binary file, which has no byte-order mark. */
  static String field(byte[] bytes) {
    return new String(bytes, utf8OrWindows(bytes, true));
  }

  private static Charset utf8OrWindows(byte[] bytes, boolean whole) {
    boolean valid =
        !StandardCharsets.UTF_8
            .newDecoder()
            .decode(ByteBuffer.wrap(bytes), CharBuffer.allocate(bytes.length), whole)
            .isError();
    return valid ? StandardCharsets.UTF_8 : Charset.forName("windows-1252");
  }
}
