package org.deepsam.jobs.submit;

import java.io.File;
import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;
import org.apache.spark.launcher.JavaModuleOptions;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Text;
import org.deepsam.solver.engine.simd.SimdEngine;

/**
 * The properties that a job adds to the site's own. With --properties-file, Spark 3.5 would not
 * read the site's at all.
 */
public final class SparkProperties {
  private static final String MASTER = "spark.master";

  private final Map<String, String> site;
  private final Map<String, String> added = new TreeMap<>();

  /**
   * The user's settings win over the site's, and those over the shipped ones. Java options add up.
   */
  public SparkProperties(Map<String, String> environment, Map<String, String> user) {
    site = site(environment);
    String master = user.getOrDefault(MASTER, site.get(MASTER));
    if (master == null) {
      throw new BadInputException(
          "spark-defaults.conf names no cluster, so give --master, such as --master yarn."
              + " SPARK_CONF_DIR or SPARK_HOME says where that file is.");
    }
    Map<String, String> shipped =
        master.equals("yarn")
            ? shipped("yarn")
            : master.startsWith("k8s:")
                ? shipped("kubernetes")
                : master.startsWith("spark:")
                    ? standalone()
                    : Map.of("spark.driver.extraJavaOptions", SimdEngine.QUIET_FLAG);
    shipped.forEach(
        (key, value) -> {
          if (key.endsWith("extraJavaOptions")) {
            added.put(
                key, (user.getOrDefault(key, site.getOrDefault(key, "")) + " " + value).strip());
          } else if (!site.containsKey(key)
              && !(key.equals("spark.executor.instances")
                  && Boolean.parseBoolean(site.get("spark.dynamicAllocation.enabled")))) {
            added.put(key, value);
          }
        });
    user.forEach(
        (key, value) -> {
          if (!key.endsWith("extraJavaOptions") || !shipped.containsKey(key)) {
            added.put(key, value);
          }
        });
  }

  /** A worker starts a driver without the options that Spark itself needs on Java 17. */
  private static Map<String, String> standalone() {
    return Map.of(
        "spark.driver.extraJavaOptions",
        SimdEngine.QUIET_FLAG + " " + JavaModuleOptions.defaultModuleOptions(),
        "spark.executor.extraJavaOptions",
        SimdEngine.FLAG,
        "spark.standalone.submit.waitAppCompletion",
        "true");
  }

  private static Map<String, String> site(Map<String, String> environment) {
    String folder =
        environment.getOrDefault(
            "SPARK_CONF_DIR",
            environment.containsKey("SPARK_HOME") ? environment.get("SPARK_HOME") + "/conf" : null);
    File file = new File(folder, "spark-defaults.conf");
    try {
      return folder != null && file.isFile() ? parse(Files.readString(file.toPath())) : Map.of();
    } catch (IOException e) {
      throw new BadInputException("cannot read " + file + ": " + Text.rootMessage(e), e);
    }
  }

  private static Map<String, String> shipped(String name) {
    try {
      return parse(
          IOUtils.resourceToString(
              "/org/deepsam/jobs/gallery/spark/" + name + ".properties", StandardCharsets.UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Map<String, String> parse(String text) throws IOException {
    Properties properties = new Properties();
    properties.load(new StringReader(text));
    return properties.stringPropertyNames().stream()
        .collect(Collectors.toMap(key -> key, key -> properties.getProperty(key).strip()));
  }

  /** Empty if it is set nowhere. */
  public String get(String key) {
    return added.getOrDefault(key, site.getOrDefault(key, ""));
  }

  public boolean isKubernetes() {
    return get(MASTER).startsWith("k8s:");
  }

  /** Adds to a list such as {@code spark.files}, which an option of spark-submit would replace. */
  public void append(String key, List<String> entries) {
    if (!entries.isEmpty()) {
      added.put(
          key,
          Stream.concat(Stream.of(get(key)), entries.stream())
              .filter(entry -> !entry.isEmpty())
              .collect(Collectors.joining(",")));
    }
  }

  public List<String> asOptions() {
    return added.entrySet().stream()
        .flatMap(entry -> Stream.of("--conf", entry.getKey() + "=" + entry.getValue()))
        .toList();
  }
}
