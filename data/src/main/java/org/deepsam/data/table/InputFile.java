package org.deepsam.data.table;

import java.io.IOException;
import java.io.InputStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Text;
import org.jspecify.annotations.Nullable;

/**
 * A file that the user named, on any Hadoop file system.
 *
 * @param sheet of a workbook, or null for whichever one fits
 */
public record InputFile(Path path, Configuration hadoop, @Nullable String sheet) {
  public InputFile(Path path, Configuration hadoop) {
    this(path, hadoop, null);
  }

  public InputFile withSheet(@Nullable String name) {
    return new InputFile(path, hadoop, name);
  }

  public static final long MAX_BYTES = 16L << 20;

  public InputStream open() throws IOException {
    return Locations.fileSystem(path, hadoop).open(path);
  }

  public boolean exists() {
    try {
      return Locations.fileSystem(path, hadoop).exists(path);
    } catch (IOException | IllegalArgumentException e) {
      throw unreadable(e);
    }
  }

  /** Refuses a folder, and a file past the limit. */
  public void requireAtMost(long limit) {
    try {
      FileStatus status = Locations.fileSystem(path, hadoop).getFileStatus(path);
      if (status.isDirectory()) {
        throw error("is a folder, not a file");
      }
      if (status.getLen() > limit) {
        throw tooLarge(limit);
      }
    } catch (IOException e) {
      throw unreadable(e);
    }
  }

  public byte[] bytes() {
    requireAtMost(MAX_BYTES);
    try (InputStream in = open()) {
      byte[] bytes = in.readNBytes((int) MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw tooLarge(MAX_BYTES);
      }
      return bytes;
    } catch (IOException e) {
      throw unreadable(e);
    }
  }

  private BadInputException tooLarge(long limit) {
    return error("is larger than the limit of " + (limit >> 20) + " MB");
  }

  public BadInputException error(String problem) {
    return new BadInputException(this + " " + problem);
  }

  public BadInputException unreadable(Exception cause) {
    return new BadInputException("cannot read " + this + ": " + Text.rootMessage(cause), cause);
  }

  @Override
  public String toString() {
    return Locations.show(path) + (sheet == null ? "" : ", sheet " + sheet);
  }
}
