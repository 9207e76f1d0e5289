package org.deepsam.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import org.deepsam.jobs.Product;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A real standalone master and worker on loopback. */
@Tag("slow")
class StandaloneIT {
  @TempDir Path folder;

  @Test
  void submitWaitsForAJobInClusterMode() throws Exception {
    int port = SparkSubmit.freePort();
    String url = "spark://localhost:" + port;
    Product.Running master =
        new Product.Running(
            SparkSubmit.daemon(
                folder,
                "org.apache.spark.deploy.master.Master",
                "--host",
                "localhost",
                "--port",
                port,
                "--webui-port",
                0));
    Product.Running worker =
        new Product.Running(
            SparkSubmit.daemon(
                folder,
                "org.apache.spark.deploy.worker.Worker",
                "--host",
                "localhost",
                "--webui-port",
                0,
                "--cores",
                3,
                "--memory",
                "3g",
                "--work-dir",
                folder.resolve("work"),
                url));
    try {
      worker.awaitSaying("Successfully registered");
      Path run = folder.resolve("run");
      Product.Ended ended =
          new Product.Running(
                  SparkSubmit.atSite(
                      Product.launcher(
                          "submit",
                          "--master",
                          url,
                          "--conf",
                          "spark.submit.deployMode=cluster",
                          "--conf",
                          "spark.ui.enabled=false",
                          "sweep",
                          Files.writeString(folder.resolve("job.conf"), Product.SMALL),
                          "--out",
                          run),
                      folder))
              .end()
              .succeeded();
      assertThat(ended.out()).contains("succeeded");
      assertThat(Product.rows(run)).hasSize(1200);
      assertThat(Product.json(run.resolve("run.json")).get("warnings").toString())
          .doesNotContain("Vector API");
    } finally {
      worker.kill();
      master.kill();
    }
  }
}
