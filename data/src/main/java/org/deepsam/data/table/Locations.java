package org.deepsam.data.table;

import java.io.IOException;
import java.net.URI;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.fs.UnsupportedFileSystemException;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.util.VersionInfo;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Text;

/** Paths on any Hadoop file system. */
public final class Locations {
  /**
   * No checksum files beside ours, and no {@code chmod} process for each file; the umask applies.
   */
  private static final class LocalFiles extends RawLocalFileSystem {
    @Override
    public void setPermission(Path path, FsPermission permission) {}
  }

  private Locations() {}

  public static FileSystem fileSystem(Path path, Configuration hadoop) throws IOException {
    if (!isLocal(path)) {
      try {
        return path.getFileSystem(hadoop);
      } catch (UnsupportedFileSystemException | RuntimeException | NoClassDefFoundError e) {
        if (e instanceof UnsupportedFileSystemException
            || ExceptionUtils.indexOfType(e, ClassNotFoundException.class) >= 0
            || e instanceof NoClassDefFoundError) {
          throw noConnector(path, e);
        }
        throw e;
      }
    }
    FileSystem local = new LocalFiles();
    local.initialize(URI.create("file:///"), hadoop);
    return local;
  }

  private static BadInputException noConnector(Path path, Throwable cause) {
    String scheme = path.toUri().getScheme();
    String jars =
        switch (scheme) {
          case "s3a" -> "hadoop-aws " + VersionInfo.getVersion() + " and its aws-java-sdk-bundle";
          case "abfs", "abfss", "wasb", "wasbs" ->
              "hadoop-azure " + VersionInfo.getVersion() + " and its dependencies";
          case "gs" -> "the shaded gcs-connector";
          default -> "its connector" + (scheme.equals("s3") ? ", or write s3a://" : "");
        };
    return new BadInputException(
        path
            + ": there is no connector for "
            + scheme
            + ":// ("
            + Text.rootMessage(cause)
            + "). It needs the jars of "
            + jars
            + ". List them in DEEPSAM_CLASSPATH, or under spark-submit, add them to Spark.",
        cause);
  }

  public static boolean isLocal(Path path) {
    return "file".equals(path.toUri().getScheme());
  }

  /** As a user would type it. */
  public static String show(Path path) {
    return isLocal(path) ? path.toUri().getPath() : path.toString();
  }
}
