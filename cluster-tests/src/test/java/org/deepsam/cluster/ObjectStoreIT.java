package org.deepsam.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import org.deepsam.jobs.Product;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The launcher on s3a://, through Hadoop's connector, against an S3Proxy on loopback that keeps its
 * objects in memory.
 */
@Tag("slow")
class ObjectStoreIT {
  private static final Path TARGET = Product.HOME.resolve("cluster-tests/target");
  private static final String RUN = "s3a://runs/ojs";

  @TempDir Path folder;

  private ProcessBuilder launcher(Object... arguments) {
    ProcessBuilder builder = Product.launcher(arguments);
    builder.environment().keySet().removeIf(name -> name.startsWith("AWS_"));
    builder
        .environment()
        .putAll(
            Map.of(
                "HADOOP_CONF_DIR",
                folder.toString(),
                "DEEPSAM_CLASSPATH",
                TARGET + "/s3a/*",
                "AWS_EC2_METADATA_DISABLED",
                "true"));
    return builder;
  }

  private Product.Running startServer() throws Exception {
    int port;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    String endpoint = "http://127.0.0.1:" + port;
    // The one credential provider reads these made-up keys, so nothing else is contacted.
    Map<String, String> s3a =
        Map.of(
            "endpoint",
            endpoint,
            "endpoint.region",
            "us-east-1",
            "path.style.access",
            "true",
            "connection.ssl.enabled",
            "false",
            "access.key",
            "made-up",
            "secret.key",
            "made-up-too",
            "aws.credentials.provider",
            "org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider",
            "buffer.dir",
            folder + "/buffer");
    Files.writeString(
        folder.resolve("core-site.xml"),
        s3a.entrySet().stream()
            .map(
                key ->
                    "<property><name>fs.s3a."
                        + key.getKey()
                        + "</name><value>"
                        + key.getValue()
                        + "</value></property>")
            .collect(Collectors.joining("", "<configuration>", "</configuration>")));
    Path settings =
        Files.writeString(
            folder.resolve("s3proxy.conf"),
            "s3proxy.endpoint="
                + endpoint
                + "\n"
                + "s3proxy.authorization=none\n"
                + "s3proxy.ignore-unknown-headers=true\n"
                + "jclouds.provider=transient\n"
                + "jclouds.identity=none\n"
                + "jclouds.credential=none\n");
    Product.Running server =
        new Product.Running(
            new ProcessBuilder(
                SparkSubmit.JAVA_HOME + "/bin/java",
                "-Xmx500m",
                "-DLOG_LEVEL=error",
                "-jar",
                TARGET + "/s3proxy/s3proxy.jar",
                "--properties",
                settings.toString()));
    server.awaitUntil(
        () -> {
          try {
            return HttpClient.newHttpClient()
                    .send(
                        HttpRequest.newBuilder(URI.create(endpoint + "/runs"))
                            .PUT(HttpRequest.BodyPublishers.noBody())
                            .build(),
                        HttpResponse.BodyHandlers.discarding())
                    .statusCode()
                == 200;
          } catch (IOException notYet) {
            return false;
          }
        });
    return server;
  }

  @Test
  void anEstimationIsKilledAndResumed() throws Exception {
    Path conf = Files.writeString(folder.resolve("job.conf"), Product.SMALL + "sweep.draws = 8000");
    JsonNode local =
        Product.run("estimate", conf, "--out", folder.resolve("local"), "--json").json();
    Product.Running server = startServer();
    try {
      Product.Running first = new Product.Running(launcher("estimate", conf, "--out", RUN));
      first.awaitSaying("sweep: 8000 draws");
      first.slowDownUntil(
          () -> first.errSoFar().matches("(?s).*sweep: \\d+%, about .* remaining.*"));
      first.kill();
      Product.Ended second =
          new Product.Running(launcher("estimate", conf, "--out", RUN, "--json")).end();
      assertThat(second.json()).isEqualTo(local);
      assertThat(second.err()).contains("solve: reused", "resuming with");
      assertThat(new Product.Running(launcher("status", RUN)).end().succeeded().out())
          .contains("status: succeeded");
    } finally {
      server.kill();
    }
  }
}
