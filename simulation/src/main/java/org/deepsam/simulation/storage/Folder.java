package org.deepsam.simulation.storage;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Predicate;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.ChecksumException;
import org.apache.hadoop.fs.FSError;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.BlockMissingException;
import org.apache.spark.util.SerializableConfiguration;
import org.deepsam.common.Text;
import org.deepsam.data.table.Locations;

/** A folder on a Hadoop file system. A failure is unchecked, and names the file. */
public final class Folder {
  private interface Action<T> {
    T run() throws IOException;
  }

  /** Begins the name of a file that is about to replace another. */
  public static final String DRAFT = "_draft-";

  private final FileSystem files;
  private final Path path;
  private final Configuration hadoop;

  private Folder(FileSystem files, Path path, Configuration hadoop) {
    this.hadoop = hadoop;
    this.files = files;
    this.path = path;
  }

  /** The path must have a scheme. */
  public static Folder at(Path path, Configuration hadoop) {
    return new Folder(
        attempt("reach", path, () -> Locations.fileSystem(path, hadoop)), path, hadoop);
  }

  /**
   * What an executor needs to reach this folder. A local one needs no settings, which are slow to
   * send.
   */
  public SerializableConfiguration settings() {
    return new SerializableConfiguration(isLocal() ? new Configuration(false) : hadoop);
  }

  public boolean isLocal() {
    return Locations.isLocal(path);
  }

  public Path path() {
    return path;
  }

  public Folder child(String name) {
    return new Folder(files, new Path(path, name), hadoop);
  }

  /** Empty if there is no such file, or if the file system knows it to be damaged. */
  public Optional<byte[]> read(String name) {
    Path file = new Path(path, name);
    return readFile(name)
        .or(
            () ->
                isLocal()
                    ? Optional.empty()
                    : new Folder(files, file.getParent(), hadoop).readSpare(file.getName()));
  }

  private Optional<byte[]> readFile(String name) {
    Path file = new Path(path, name);
    return attempt(
        "read",
        file,
        () -> {
          try (InputStream in = files.open(file)) {
            return Optional.of(in.readAllBytes());
          } catch (ChecksumException | BlockMissingException damage) {
            return Optional.empty();
          } catch (FileNotFoundException e) {
            // A local file that may not be read is reported in the same way.
            if (Locations.isLocal(file) && files.exists(file)) {
              throw e;
            }
            return Optional.empty();
          }
        });
  }

  /** Empty if the file is missing or damaged. */
  public Optional<byte[]> readVerified(String name, String checksum) {
    return read(name).filter(bytes -> Checksum.of(bytes).equals(checksum));
  }

  /**
   * Returns the checksum. A reader may see part of the file, so name it in a manifest afterwards.
   */
  public String write(String name, byte[] bytes) {
    Path file = new Path(path, name);
    return attempt(
        "write",
        file,
        () -> {
          try (OutputStream out = files.create(file, true)) {
            out.write(bytes);
          }
          return Checksum.of(bytes);
        });
  }

  /**
   * Replaces a file that people read. Whatever fails, a whole copy of the old text or of the new
   * one is left, and {@link #read} finds it.
   */
  public void replace(String name, String text) {
    Path to = new Path(path, name);
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    attempt(
        "replace",
        to,
        () -> {
          if (files.exists(to) && files.getFileStatus(to).isDirectory()) {
            throw new IOException("it is a folder");
          }
          return files.mkdirs(to.getParent());
        });
    if (isLocal()) {
      replaceAtomically(to, bytes);
    } else {
      new Folder(files, to.getParent(), hadoop).replaceThroughSpare(to.getName(), bytes);
    }
  }

  /** Hadoop's local rename falls back on copying over the old file, which can stop half-way. */
  private void replaceAtomically(Path to, byte[] bytes) {
    String draft = DRAFT + UUID.randomUUID();
    try {
      write(draft, bytes);
      attempt(
          "replace",
          to,
          () ->
              Files.move(
                  Paths.get(Locations.show(new Path(path, draft))),
                  Paths.get(Locations.show(to)),
                  StandardCopyOption.ATOMIC_MOVE));
    } finally {
      tidy(() -> delete(draft));
    }
  }

  /**
   * A remote rename does not overwrite, so the spare is the only copy once the old file is gone.
   */
  private void replaceThroughSpare(String name, byte[] bytes) {
    String spare =
        sparePrefix(name)
            + System.currentTimeMillis()
            + "-"
            + UUID.randomUUID()
            + "-"
            + Checksum.of(bytes);
    try {
      write(spare, bytes);
    } catch (RuntimeException e) {
      tidy(() -> delete(spare));
      throw e;
    }
    Path from = new Path(path, spare);
    Path to = new Path(path, name);
    try {
      attempt("replace", to, () -> files.delete(to, false));
      // A rename that reports a failure may have been carried out all the same.
      if (!renamed(from, to)
          && readFile(name).filter(found -> Arrays.equals(found, bytes)).isEmpty()) {
        writeWholeOrNothing(name, bytes);
      }
    } catch (UncheckedIOException e) {
      throw new UncheckedIOException(
          e.getMessage() + ". The new contents were saved as " + Locations.show(from),
          new IOException(e));
    }
    tidy(() -> deleteAllBut(other -> !other.startsWith(sparePrefix(name))));
  }

  private boolean renamed(Path from, Path to) {
    try {
      return files.rename(from, to);
    } catch (IOException | RuntimeException e) {
      return false;
    }
  }

  /** Part of a file would hide its spare from {@link #read}. */
  private void writeWholeOrNothing(String name, byte[] bytes) {
    try {
      write(name, bytes);
    } catch (RuntimeException e) {
      tidy(() -> delete(name));
      throw e;
    }
  }

  /** The latest whole copy that a failed {@link #replace} left. Its name ends in its checksum. */
  private Optional<byte[]> readSpare(String name) {
    return list().stream()
        .filter(other -> other.startsWith(sparePrefix(name)))
        .sorted(Comparator.reverseOrder())
        .flatMap(
            spare -> readFile(spare).filter(bytes -> spare.endsWith(Checksum.of(bytes))).stream())
        .findFirst();
  }

  private static String sparePrefix(String name) {
    return "_spare-" + name + "@";
  }

  private static void tidy(Runnable deletion) {
    try {
      deletion.run();
    } catch (RuntimeException e) {
      // A leftover does no harm, and this failure must not hide the one that led here.
    }
  }

  /** In alphabetical order; empty if the folder does not exist. */
  public List<String> list() {
    return attempt(
        "list",
        path,
        () -> {
          try {
            return Arrays.stream(files.listStatus(path))
                .map(entry -> entry.getPath().getName())
                .sorted()
                .toList();
          } catch (FileNotFoundException e) {
            return List.of();
          }
        });
  }

  public void create() {
    attempt("create", path, () -> files.mkdirs(path));
  }

  public boolean isFile() {
    return attempt("look at", path, () -> files.exists(path) && files.getFileStatus(path).isFile());
  }

  public void delete(String name) {
    Path file = new Path(path, name);
    attempt("delete", file, () -> files.delete(file, true));
  }

  public void deleteAllBut(Predicate<String> keep) {
    list().stream().filter(keep.negate()).forEach(this::delete);
  }

  private static <T> T attempt(String verb, Path file, Action<T> action) {
    try {
      return action.run();
    } catch (IOException | FSError e) {
      // The local file system reports a full disk as an Error.
      IOException cause = e instanceof IOException io ? io : new IOException(e);
      throw new UncheckedIOException(
          "cannot " + verb + " " + Locations.show(file) + ": " + Text.rootMessage(e), cause);
    }
  }

  @Override
  public String toString() {
    return Locations.show(path);
  }
}
