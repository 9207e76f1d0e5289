package org.deepsam.data.table;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedWriter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.Collections;
import java.util.Scanner;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.zip.Deflater;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveOutputStream;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;

/**
 * A copy of a workbook without the valid forms that fastexcel gets wrong. Cells of ISO dates become
 * text, the namespace of Strict Open XML becomes the usual one, and conditional formats are
 * dropped.
 *
 * @param styled whether a rewritten part is the style sheet, which is optional
 */
record PlainWorkbook(byte[] bytes, boolean styled) {
  private static final Pattern DATE_CELL =
      Pattern.compile("^((?:\\w+:)?c(?=\\s)[^>]*?\\st\\s*=\\s*[\"'])d(?=[\"'])");
  private static final String STRICT = "http://purl.oclc.org/ooxml/officeDocument/relationships";
  private static final String USUAL =
      "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

  private static final Pattern STYLES = Pattern.compile("(\\w+:)?styleSheet\\b");

  /**
   * Conditional formats have their own numbering, in which Excel's 14 is a percentage and no date.
   * fastexcel lets them replace the cells' formats of the same number, and reports no error.
   */
  private static final Pattern CONDITIONAL = Pattern.compile("/?(\\w+:)?dxf>");

  /** Rewrites the parts whose names are chosen, and copies the rest as they are. */
  static PlainWorkbook of(byte[] bytes, Predicate<String> chosen) throws IOException {
    boolean styled = false;
    ByteArrayOutputStream copy = new ByteArrayOutputStream();
    try (ZipFile archive = new ZipFile(new SeekableInMemoryByteChannel(bytes));
        ZipArchiveOutputStream out = new ZipArchiveOutputStream(copy)) {
      out.setLevel(Deflater.BEST_SPEED);
      for (ZipArchiveEntry entry : Collections.list(archive.getEntries())) {
        if (chosen.test(entry.getName())) {
          out.putArchiveEntry(new ZipArchiveEntry(entry.getName()));
          styled |= rewrite(archive.getInputStream(entry), out);
          out.closeArchiveEntry();
        } else {
          out.addRawArchiveEntry(entry, archive.getRawInputStream(entry));
        }
      }
    }
    return new PlainWorkbook(copy.toByteArray(), styled);
  }

  /** Returns whether the part is a style sheet. The encoding keeps every byte. */
  private static boolean rewrite(InputStream part, OutputStream out) throws IOException {
    Writer writer = new BufferedWriter(new OutputStreamWriter(out, ISO_8859_1));
    boolean styles = false;
    boolean conditional = false;
    // Each piece runs from a tag's name to the next <.
    try (Scanner tags = new Scanner(part, ISO_8859_1).useDelimiter("(?<=<)")) {
      while (tags.hasNext()) {
        String tag = tags.next();
        styles |= STYLES.matcher(tag).lookingAt();
        if (CONDITIONAL.matcher(tag).lookingAt()) {
          conditional = !tag.startsWith("/");
        } else if (!conditional) {
          writer.write(DATE_CELL.matcher(tag).replaceFirst("$1str").replace(STRICT, USUAL));
        }
      }
    }
    writer.flush();
    return styles;
  }
}
