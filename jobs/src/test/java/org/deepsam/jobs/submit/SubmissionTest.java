package org.deepsam.jobs.submit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.typesafe.config.ConfigFactory;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The line that is handed to spark-submit. */
class SubmissionTest {
  @TempDir Path site;

  private Submission submission(Map<String, String> user, List<File> files, String... arguments)
      throws IOException {
    Files.writeString(
        site.resolve("spark-defaults.conf"),
        """
        spark.master yarn
        spark.driver.memory 9g
        spark.driver.extraJavaOptions -Dsite
        spark.yarn.dist.files file:/keys
        """);
    Map<String, String> environment = Map.of("SPARK_CONF_DIR", site.toString());
    return Submission.of(
        environment,
        new SparkProperties(environment, user),
        files,
        List.of(),
        "deepsam.jar",
        List.of(arguments));
  }

  @Test
  void theSitesSettingsAreKept() throws IOException {
    String line =
        submission(
                Map.of("spark.executor.cores", "7"),
                List.of(new File("/my data/u.csv")),
                "solve",
                "it's.conf")
            .toString();
    assertThat(line)
        .contains(
            "extraJavaOptions=-Dsite --add-exports",
            "spark.executor.cores=7",
            "dist.files=file:/keys,file:/my%20data/u.csv")
        .doesNotContain("spark.driver.memory=", "properties-file")
        .endsWith("deepsam.jar solve 'it'\\''s.conf'");
  }

  @Test
  void aJarWithoutLinuxLibrariesIsDoubtedOnlyIfItGoesToACluster() {
    ClassLoader without = ClassLoader.getPlatformClassLoader();
    Function<String, SparkProperties> on =
        master -> new SparkProperties(Map.of(), Map.of("spark.master", master));
    assertThat(Submission.doubtOfOwnJar(on.apply("yarn"), without).orElseThrow())
        .contains("--application");
    assertThat(Submission.doubtOfOwnJar(on.apply("local[2]"), without)).isEmpty();
    assertThat(Submission.doubtOfOwnJar(on.apply("k8s://example"), without)).isEmpty();
    assertThat(Submission.doubtOfOwnJar(on.apply("yarn"), getClass().getClassLoader()).isEmpty())
        .isEqualTo(System.getProperty("os.name").equals("Linux"));
  }

  @Test
  void bracesSurviveYarn() {
    String written = "a={b={c=\"}}{{\"}}";
    String safe = Submission.withoutDoubleBraces(written);
    assertThat(safe).doesNotContain("}}", "{{");
    assertThat(ConfigFactory.parseString(safe)).isEqualTo(ConfigFactory.parseString(written));
  }

  @Test
  void filesThatCannotBeShippedAreRefused() {
    assertThatThrownBy(
            () -> submission(Map.of(), List.of(new File("/a/u.csv"), new File("/b/u.csv"))))
        .hasMessageContaining("the same name");
    assertThatThrownBy(
            () ->
                submission(Map.of("spark.master", "k8s://example"), List.of(new File("/a/u.csv"))))
        .hasMessageContaining("spark.kubernetes.file.upload.path");
  }
}
