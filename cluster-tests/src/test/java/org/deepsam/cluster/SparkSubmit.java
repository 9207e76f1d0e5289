package org.deepsam.cluster;

import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.deepsam.jobs.Product;

/**
 * The real SparkSubmit, on a Spark installation made of Maven artifacts, with nothing of deepsam in
 * it.
 */
final class SparkSubmit {
  static final Path SPARK_HOME = Product.HOME.resolve("cluster-tests/target/spark");
  static final Path JAR = Product.HOME.resolve("jobs/target/deepsam.jar");
  static final String JAVA_HOME = System.getProperty("java.home");

  static final Path SPARK_4 = Product.HOME.resolve("cluster-tests/spark4/target/spark");
  private static final String SUBMIT = "org.apache.spark.deploy.SparkSubmit";

  private SparkSubmit() {}

  /** Each option is a flag and its value, with one space between them. */
  static ProcessBuilder of(Path scratch, List<String> options, Object jar, Object... arguments)
      throws IOException {
    return of(SPARK_HOME, scratch, options, jar, arguments);
  }

  static ProcessBuilder of(
      Path home, Path scratch, List<String> options, Object jar, Object... arguments)
      throws IOException {
    List<String> command = new ArrayList<>(java(home, scratch, SUBMIT));
    options.forEach(option -> command.addAll(List.of(option.split(" ", 2))));
    command.add(jar.toString());
    Arrays.stream(arguments).map(Object::toString).forEach(command::add);
    return atSite(home, new ProcessBuilder(command), scratch);
  }

  /** One of Spark's own programs, such as the standalone master. */
  static ProcessBuilder daemon(Path scratch, String main, Object... arguments) throws IOException {
    List<String> command = new ArrayList<>(java(SPARK_HOME, scratch, main));
    Arrays.stream(arguments).map(Object::toString).forEach(command::add);
    return atSite(new ProcessBuilder(command), scratch);
  }

  static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  private static List<String> java(Path home, Path scratch, String main) {
    return List.of(
        JAVA_HOME + "/bin/java",
        "@" + Product.HOME.resolve("conf/jvm.options"),
        "-Xmx1g",
        "--add-opens=java.base/sun.security.action=ALL-UNNAMED",
        "-cp",
        scratch.resolve("hadoop") + File.pathSeparator + home + "/jars/*",
        main);
  }

  /**
   * Runs a command where this Spark is installed, with its settings in the scratch folder's site/
   * and hadoop/.
   */
  static ProcessBuilder atSite(ProcessBuilder builder, Path scratch) throws IOException {
    return atSite(SPARK_HOME, builder, scratch);
  }

  private static ProcessBuilder atSite(Path home, ProcessBuilder builder, Path scratch)
      throws IOException {
    Path hadoop = Files.createDirectories(scratch.resolve("hadoop"));
    Files.writeString(home.resolve("RELEASE"), "");
    Files.writeString(
            Files.createDirectories(home.resolve("bin")).resolve("spark-submit"),
            "#!/bin/sh\nexec '" + String.join("' '", java(home, scratch, SUBMIT)) + "' \"$@\"\n")
        .toFile()
        .setExecutable(true);
    builder
        .directory(scratch.toFile())
        .environment()
        .put("SPARK_CONF_DIR", Files.createDirectories(scratch.resolve("site")).toString());
    builder.environment().keySet().removeIf(name -> name.startsWith("KUBE"));
    builder
        .environment()
        .putAll(
            Map.of(
                "SPARK_HOME",
                home.toString(),
                "SPARK_SCALA_VERSION",
                home.equals(SPARK_4) ? "2.13" : "2.12",
                "HADOOP_CONF_DIR",
                hadoop.toString(),
                "JAVA_HOME",
                JAVA_HOME,
                "SPARK_LOCAL_IP",
                "127.0.0.1",
                "SPARK_LOCAL_HOSTNAME",
                "localhost"));
    return builder;
  }
}
