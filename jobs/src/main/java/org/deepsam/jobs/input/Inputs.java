package org.deepsam.jobs.input;

import java.io.File;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.deepsam.common.BadInputException;
import org.deepsam.data.table.Decoding;
import org.deepsam.data.table.InputFile;
import org.deepsam.data.table.NoSuchTableException;
import org.deepsam.data.table.StataFile;
import org.deepsam.data.table.TextTable;
import org.deepsam.data.table.Workbook;
import org.deepsam.simulation.storage.Checksum;
import org.deepsam.solver.config.ConfigSettings;
import org.deepsam.solver.config.KeyLedger;
import org.jspecify.annotations.Nullable;

/** Finds the files that a job names, and keeps the checksum of each one read, for provenance. */
public final class Inputs {
  private static final Pattern SCHEME = Pattern.compile("([A-Za-z][A-Za-z0-9+.-]+):/.*");
  private static final Set<String> WEB = Set.of("http", "https", "ftp", "sftp");

  private final Configuration hadoop;
  private final List<String> shipped;
  private final Map<String, String> checksums = new TreeMap<>();
  private final Map<String, Path> folders = new HashMap<>();

  /** Several series often come from one workbook, which is slow to unpack. */
  private @Nullable InputFile lastWorkbook;

  private Map<String, String> lastSheets = Map.of();

  /** {@code shipped} lists where spark-submit's {@code --files} are on this machine. */
  public Inputs(Configuration hadoop, List<String> shipped) {
    this.hadoop = hadoop;
    this.shipped = shipped;
  }

  /**
   * A name without a scheme is relative to the folder, or to the working directory if that is null.
   */
  public static Path locate(String name, @Nullable Path folder, String place) {
    Matcher scheme = SCHEME.matcher(name);
    if (name.isBlank()
        || (scheme.matches() && WEB.contains(scheme.group(1).toLowerCase(Locale.ROOT)))) {
      throw new BadInputException(
          place
              + ": \""
              + name
              + "\" is "
              + (name.isBlank() ? "empty" : "a web address")
              + ". Give a local path or a Hadoop URI.");
    }
    try {
      if (scheme.matches()) {
        return new Path(name);
      }
      String expanded =
          name.startsWith("~/") ? System.getProperty("user.home") + name.substring(1) : name;
      Path base = folder == null ? new Path(new File("").getAbsoluteFile().toURI()) : folder;
      // The leading dot keeps a colon in the name from being read as a scheme.
      return new Path(
          base, new Path(null, null, expanded.startsWith("/") ? expanded : "./" + expanded));
    } catch (IllegalArgumentException e) {
      throw new BadInputException(place + ": \"" + name + "\" is not a valid path", e);
    }
  }

  public static boolean hasScheme(String name) {
    return SCHEME.matcher(name).matches();
  }

  /** A file that exists. If it is not where it is named, a shipped file of that name serves. */
  public InputFile find(String name, @Nullable Path folder, String place) {
    InputFile file = new InputFile(locate(name, folder, place), hadoop);
    if (file.exists()) {
      return file;
    }
    return shipped.stream()
        .map(location -> new InputFile(locate(location, null, "--files"), hadoop))
        .filter(
            candidate ->
                candidate.path().getName().equals(file.path().getName()) && candidate.exists())
        .findFirst()
        .orElseThrow(() -> new BadInputException(place + ": there is no file " + file));
  }

  /** The file that a key names, relative to the configuration file that sets the key. */
  public InputFile find(ConfigSettings settings, String key) {
    return find(
        settings.text(key),
        folders.get(KeyLedger.source(settings.origin(key))),
        settings.place(key));
  }

  /** A table's file: the key's value, or a block with {@code file} and perhaps {@code sheet}. */
  public InputFile findTable(ConfigSettings settings, String key) {
    return settings.isSection(key) ? findTable(settings.section(key)) : find(settings, key);
  }

  public InputFile findTable(ConfigSettings block) {
    return find(block, "file").withSheet(block.has("sheet") ? block.text("sheet") : null);
  }

  /**
   * Gives a reader the text of a table, be it delimited, a Stata file or a workbook. Of several
   * sheets, exactly one must be readable.
   */
  public <T> T readTable(InputFile file, BiFunction<InputFile, String, T> reader) {
    byte[] bytes = file.bytes();
    record(file.withSheet(null), Checksum.of(bytes));
    if (!Workbook.is(bytes)) {
      if (file.sheet() != null) {
        throw file.withSheet(null).error("is not a workbook, so remove the key sheet");
      }
      try {
        return reader.apply(
            file, StataFile.is(bytes) ? StataFile.text(file, bytes) : Decoding.decode(bytes, file));
      } catch (NoSuchTableException e) {
        throw new BadInputException(String.valueOf(e.getMessage()), e);
      }
    }
    if (!file.equals(lastWorkbook)) {
      lastSheets = Workbook.sheets(file, bytes);
      lastWorkbook = file;
    }
    Map<String, T> read = new LinkedHashMap<>();
    List<String> problems = new ArrayList<>();
    lastSheets.forEach(
        (sheet, text) -> {
          try {
            read.put(sheet, reader.apply(file.withSheet(sheet), text));
          } catch (NoSuchTableException e) {
            problems.add(e.getMessage());
          }
        });
    if (read.size() > 1) {
      throw file.error(
          "has such a table in the sheets "
              + String.join(", ", read.keySet())
              + ". Name one with the key sheet.");
    }
    return read.values().stream()
        .findFirst()
        .orElseThrow(
            () ->
                new BadInputException(
                    String.join("\n  ", problems.subList(0, Math.min(4, problems.size())))));
  }

  public String text(InputFile file) {
    byte[] bytes = file.bytes();
    record(file, Checksum.of(bytes));
    folders.put(file.toString(), file.path().getParent());
    return Decoding.decode(bytes, file);
  }

  public TextTable table(InputFile file, TextTable.Header header) {
    return readTable(
        file, (source, text) -> new TextTable(source, () -> new StringReader(text), header));
  }

  public void record(InputFile file, String checksum) {
    checksums.put(file.toString(), checksum);
  }

  public Map<String, String> checksums() {
    return Collections.unmodifiableMap(checksums);
  }
}
