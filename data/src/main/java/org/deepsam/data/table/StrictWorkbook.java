package org.deepsam.data.table;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedWriter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.Collections;
import java.util.Scanner;
import java.util.regex.Pattern;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;

/**
 * Rewrites two forms of Strict Open XML that fastexcel does not know: the namespace of its
 * relationships, and cells of ISO dates, which other writers use too. Those become cells of text.
 */
final class StrictWorkbook {
  private static final Pattern DATE_CELL =
      Pattern.compile("^((?:\\w+:)?c(?=\\s)[^>]*?\\st\\s*=\\s*[\"'])d(?=[\"'])");
  private static final String STRICT = "http://purl.oclc.org/ooxml/officeDocument/relationships";
  private static final String USUAL =
      "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

  private StrictWorkbook() {}

  static byte[] inUsualForm(byte[] bytes) throws IOException {
    ByteArrayOutputStream copy = new ByteArrayOutputStream();
    try (ZipFile archive = new ZipFile(new SeekableInMemoryByteChannel(bytes));
        ZipOutputStream out = new ZipOutputStream(copy)) {
      out.setLevel(Deflater.BEST_SPEED);
      // This encoding passes every byte through unchanged.
      Writer writer = new BufferedWriter(new OutputStreamWriter(out, ISO_8859_1));
      for (ZipArchiveEntry entry : Collections.list(archive.getEntries())) {
        out.putNextEntry(new ZipEntry(entry.getName()));
        try (Scanner tags = new Scanner(archive.getInputStream(entry), ISO_8859_1)) {
          tags.useDelimiter("(?<=<)");
          while (tags.hasNext()) {
            writer.write(
                DATE_CELL.matcher(tags.next()).replaceFirst("$1str").replace(STRICT, USUAL));
          }
        }
        writer.flush();
      }
    }
    return copy.toByteArray();
  }
}
