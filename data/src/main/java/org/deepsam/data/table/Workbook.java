package org.deepsam.data.table;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;
import org.apache.commons.io.IOUtils;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Text;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;

/** An Excel workbook's sheets, as text. */
public final class Workbook {
  private static final long MAX_UNPACKED_BYTES = 200L << 20;
  private static final int MAX_SHEETS = 50;

  /** Excel's own formats of dates, East Asian and Thai too, which a workbook need not spell out. */
  private static final Set<Integer> DATE_FORMATS =
      Set.of(
          14, 15, 16, 17, 22, 27, 28, 29, 30, 31, 34, 35, 36, 50, 51, 52, 53, 54, 55, 56, 57, 58,
          71, 72, 73, 74, 77, 81);

  /** Part of a date spelt out, or else its letters with no digits or clock, as in ge.m.d. */
  private static final Pattern DATE_CODE = Pattern.compile("yy|dd|mmm|^(?![^0#?:]*[0#?:]).*[ymd]");

  private Workbook() {}

  public static boolean is(byte[] bytes) {
    return bytes.length >= 8 && ReadableWorkbook.isOOXMLZipHeader(bytes);
  }

  /** The sheet that the file names, or else every visible one that has anything in it. */
  public static Map<String, String> sheets(InputFile file, byte[] bytes) {
    try {
      requireSmall(file, bytes);
      try {
        return read(
            file, PlainWorkbook.of(bytes, name -> name.endsWith("styles.xml")).bytes(), true);
      } catch (BadInputException e) {
        throw e;
      } catch (IOException | RuntimeException e) {
        // Few workbooks need every part rewritten, which takes longer than the reading.
        PlainWorkbook copy = PlainWorkbook.of(bytes, name -> true);
        return read(file, copy.bytes(), copy.styled());
      }
    } catch (BadInputException e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      throw new BadInputException(
          file.withSheet(null)
              + " is an archive, but not an .xlsx workbook that can be read: it is of another"
              + " kind, cut short or damaged. Unpack it, or save it as .xlsx or CSV.",
          e);
    }
  }

  private static Map<String, String> read(InputFile file, byte[] bytes, boolean styled)
      throws IOException {
    try (ReadableWorkbook book =
        new ReadableWorkbook(new ByteArrayInputStream(bytes), new ReadingOptions(styled, true))) {
      LocalDate epoch = book.isDate1904() ? LocalDate.of(1904, 1, 1) : LocalDate.of(1899, 12, 30);
      Map<String, String> texts = new LinkedHashMap<>();
      long size = 0;
      for (Sheet sheet : chosen(file, book.getSheets().toList())) {
        String text = text(file, sheet, epoch.atStartOfDay());
        size += text.length();
        if (size > MAX_UNPACKED_BYTES / 4) {
          throw file.error("is too large to search whole. Name its sheet with the key sheet.");
        }
        if (!text.isBlank() || file.sheet() != null) {
          texts.put(Objects.requireNonNull(sheet.getName()), text);
        }
      }
      if (texts.isEmpty()) {
        throw file.error("is empty");
      }
      return texts;
    }
  }

  /** Counts what is really unpacked, since the sizes that an archive states may be false. */
  private static void requireSmall(InputFile file, byte[] bytes) throws IOException {
    long left = MAX_UNPACKED_BYTES;
    try (ZipFile archive = new ZipFile(new SeekableInMemoryByteChannel(bytes))) {
      for (ZipArchiveEntry entry : Collections.list(archive.getEntries())) {
        try (InputStream in = archive.getInputStream(entry)) {
          left -= IOUtils.copyLarge(in, OutputStream.nullOutputStream(), 0, left + 1);
        }
        if (left < 0) {
          throw file.error(
              "unpacks to more than " + (MAX_UNPACKED_BYTES >> 20) + " MB, which is the limit");
        }
      }
    }
  }

  private static List<Sheet> chosen(InputFile file, List<Sheet> all) {
    String wanted = file.sheet();
    if (wanted == null) {
      if (all.size() > MAX_SHEETS) {
        throw file.error("has more than " + MAX_SHEETS + " sheets. Name one with the key sheet.");
      }
      return all.stream()
          .filter(sheet -> sheet.getVisibility() == SheetVisibility.VISIBLE)
          .toList();
    }
    return List.of(
        all.stream()
            .filter(sheet -> sheet.getName().strip().equalsIgnoreCase(wanted.strip()))
            .findFirst()
            .or(
                () ->
                    all.stream()
                        .filter(sheet -> wanted.equals(Integer.toString(sheet.getIndex() + 1)))
                        .findFirst())
            .orElseThrow(
                () ->
                    file.error(
                        "does not exist. "
                            + Text.suggest(wanted, all.stream().map(Sheet::getName).toList()))));
  }

  private static String text(InputFile file, Sheet sheet, LocalDateTime epoch) throws IOException {
    TabbedText text = new TabbedText(file);
    Map<String, String> formats = new HashMap<>();
    int written = 0;
    try (Stream<Row> rows = sheet.openStream()) {
      for (Iterator<Row> each = rows.iterator(); each.hasNext(); ) {
        Row row = each.next();
        // Empty rows are kept, so that a line's number in a message is the row's.
        while (++written < Math.min(row.getRowNum(), 1 << 20)) {
          text.addRow(List.of());
        }
        text.addRow(
            row.stream().map(cell -> cell == null ? "" : text(cell, epoch, formats)).toList());
      }
    }
    return text.toString();
  }

  /** {@code formats} remembers each format without its quoted text, colours and escapes. */
  private static String text(Cell cell, LocalDateTime epoch, Map<String, String> formats) {
    if (!(cell.getValue() instanceof BigDecimal number)) {
      return cell.getValue() == null && cell.getFormula() != null
          ? "#UNCALCULATED!"
          : cell.getText();
    }
    String format =
        formats.computeIfAbsent(
            Objects.toString(cell.getDataFormatString(), ""),
            given ->
                given.replaceAll("\"[^\"]*\"|\\[[^]]*]|[\\\\_*].", "").toLowerCase(Locale.ROOT));
    if (format.isEmpty()
        ? DATE_FORMATS.contains(Objects.requireNonNullElse(cell.getDataFormatId(), 0))
        : DATE_CODE.matcher(format).find()) {
      // Excel counts a 29 February 1900, which never was.
      return number.signum() > 0 && number.doubleValue() < 2_958_466
          ? TabbedText.date(
              epoch
                  .plusSeconds(Math.round(number.doubleValue() * 86_400))
                  .plusDays(epoch.getYear() < 1900 && number.intValue() < 61 ? 1 : 0))
          : "#DATE!";
    }
    return format.contains("%")
        ? TabbedText.number(number.scaleByPowerOfTen(2)) + "%"
        : TabbedText.number(number);
  }
}
