package org.deepsam.jobs.submit;

import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.deepsam.common.BadInputException;
import org.jspecify.annotations.Nullable;

/** A spark-submit command line that ships a job's local files with it. */
public record Submission(List<String> words) {
  /**
   * Builds the line.
   *
   * @param files every local file that the job reads
   * @param application the jar, or null for this one
   * @param arguments for deepsam in the driver
   */
  public static Submission of(
      Map<String, String> environment,
      SparkProperties properties,
      List<File> files,
      List<File> plugIns,
      @Nullable String application,
      List<String> arguments) {
    boolean uploads =
        !properties.isKubernetes()
            || !properties.get("spark.kubernetes.file.upload.path").isEmpty();
    if (!uploads && !(files.isEmpty() && plugIns.isEmpty())) {
      throw new BadInputException(
          "on Kubernetes, local files reach the driver through a shared place. Add --conf"
              + " spark.kubernetes.file.upload.path=URI, or keep the job and its files at a Hadoop"
              + " URI.");
    }
    requireDistinctNames(files);
    // YARN reads its own keys in place of the general ones.
    boolean yarn = properties.get("spark.master").equals("yarn");
    properties.append(yarn ? "spark.yarn.dist.files" : "spark.files", uris(files));
    properties.append(yarn ? "spark.yarn.dist.jars" : "spark.jars", uris(plugIns));
    List<String> words =
        new ArrayList<>(
            List.of(
                environment.containsKey("SPARK_HOME")
                    ? environment.get("SPARK_HOME") + "/bin/spark-submit"
                    : "spark-submit",
                "--class",
                "org.deepsam.jobs.Main"));
    words.addAll(properties.asOptions());
    words.add(
        application != null
            ? application
            : properties.isKubernetes() ? "local:///opt/deepsam/deepsam.jar" : ownJar());
    arguments.forEach(argument -> words.add(yarn ? withoutDoubleBraces(argument) : argument));
    return new Submission(words);
  }

  /** Present if the jar that would be sent to a cluster was built for a Mac. */
  public static Optional<String> doubtOfOwnJar(SparkProperties properties, ClassLoader jar) {
    boolean sent =
        !properties.isKubernetes() && !properties.get("spark.master").startsWith("local");
    boolean forLinux =
        Stream.of("linux-x86_64", "linux-arm64")
            .anyMatch(
                platform ->
                    jar.getResource("org/bytedeco/javacpp/" + platform + "/libjnijavacpp.so")
                        != null);
    return sent && !forLinux
        ? Optional.of(
            "This jar has no native libraries for Linux, and an estimation needs them there. Give"
                + " --application the lib/deepsam.jar of the archive for the cluster's platform.")
        : Optional.empty();
  }

  private static List<String> uris(List<File> files) {
    return files.stream().map(file -> file.toURI().toString().replace(",", "%2C")).toList();
  }

  /** Shipped files land in one folder, and are found there by name. */
  private static void requireDistinctNames(List<File> files) {
    Map<String, File> byName = new HashMap<>();
    for (File file : files) {
      File other = byName.put(file.getName(), file);
      if (other != null || file.isDirectory()) {
        throw new BadInputException(
            file
                + (other == null ? " is a folder" : " has the same name as " + other)
                + ", so it cannot be shipped. "
                + (other == null ? "Put" : "Rename one, or put")
                + " it at a Hadoop URI.");
      }
    }
  }

  /**
   * YARN takes {{ and }} for the marks of a variable. HOCON allows a space between them, or in
   * quoted text, an escape.
   */
  static String withoutDoubleBraces(String argument) {
    return Pattern.compile("\"(?:\\\\.|[^\"\\\\])*+\"|([{}])(?=\\1)")
        .matcher(argument)
        .replaceAll(
            found ->
                Matcher.quoteReplacement(
                    found.group(1) != null
                        ? found.group() + " "
                        : found.group().replace("}}", "}\\u007d").replace("{{", "{\\u007b")));
  }

  private static String ownJar() {
    try {
      return new File(Submission.class.getProtectionDomain().getCodeSource().getLocation().toURI())
          .getPath();
    } catch (URISyntaxException e) {
      throw new IllegalStateException("cannot find deepsam's own jar; give --application", e);
    }
  }

  /** As a shell would take it. */
  @Override
  public String toString() {
    return words.stream()
        .map(
            word -> word.matches("[\\w@%+=:,./-]+") ? word : "'" + word.replace("'", "'\\''") + "'")
        .collect(Collectors.joining(" "));
  }

  /** Shows spark-submit's output as it comes, and gives its exit status. */
  public int run() {
    Process process;
    try {
      process = new ProcessBuilder(words).inheritIO().start();
    } catch (IOException e) {
      throw new BadInputException(
          "cannot run "
              + words.get(0)
              + ". Set SPARK_HOME to your site's Spark, or put spark-submit on the PATH.",
          e);
    }
    Runtime.getRuntime().addShutdownHook(new Thread(process::destroy));
    return process.onExit().join().exitValue();
  }
}
