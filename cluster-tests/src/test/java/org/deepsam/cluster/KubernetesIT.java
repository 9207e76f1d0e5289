package org.deepsam.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.batch.v1.CronJob;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.deepsam.jobs.Main;
import org.deepsam.jobs.Product;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the shipped files ask of Kubernetes, checked on its real API server. No pod runs. */
@Tag("slow")
class KubernetesIT {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theShippedAccountCanSubmitTheShippedJob(boolean spark4) throws Exception {
    ApiServer server = new ApiServer(folder);
    try {
      server.awaitReady();
      KubernetesClient client = server.admin;
      List<HasMetadata> shipped = new ArrayList<>();
      for (String file : List.of("rbac.yaml", "cronjob.yaml")) {
        shipped.addAll(
            client
                .load(Files.newInputStream(Product.HOME.resolve("conf/kubernetes/" + file)))
                .create());
      }
      Container cron =
          only(shipped, CronJob.class)
              .getSpec()
              .getJobTemplate()
              .getSpec()
              .getTemplate()
              .getSpec()
              .getContainers()
              .get(0);
      Matcher job =
          Pattern.compile("--class (\\S+) (\\S+) \\\\\\s+(.*)").matcher(cron.getArgs().get(0));
      assertThat(job.find()).isTrue();

      ProcessBuilder submit =
          SparkSubmit.of(
              spark4 ? SparkSubmit.SPARK_4 : SparkSubmit.SPARK_HOME,
              folder,
              List.of(
                  "--master k8s://" + server.url,
                  "--conf spark.kubernetes.trust.certificates=true",
                  "--conf spark.kubernetes.authenticate.submission.oauthToken="
                      + server.tokenOf("deepsam", "deepsam"),
                  "--properties-file " + Product.HOME.resolve("conf/spark/kubernetes.properties"),
                  "--conf spark.kubernetes.submission.waitAppCompletion=false",
                  "--class " + job.group(1)),
              job.group(2),
              (Object[]) job.group(3).split(" ", -1));
      submit
          .command()
          .addAll(
              1,
              List.of(
                  "-Dkubernetes.auth.tryKubeConfig=false",
                  "-Dkubernetes.auth.tryServiceAccount=false"));
      new Product.Running(submit).end().succeeded();

      Pod pod = client.pods().inNamespace("deepsam").list().getItems().get(0);
      Container driver = pod.getSpec().getContainers().get(0);
      assertThat(driver.getImage()).isEqualTo(cron.getImage());
      assertThat(driver.getArgs())
          .containsSubsequence(
              Main.class.getName(),
              "local:///opt/deepsam/deepsam.jar",
              "estimate",
              "--out",
              "/data/run");
      assertThat(driver.getResources().getLimits().get("memory")).hasToString("3Gi");
      assertThat(driver.getEnv())
          .anyMatch(variable -> variable.getName().equals("OMP_NUM_THREADS"));
      assertThat(driver.getVolumeMounts()).anyMatch(mount -> mount.getMountPath().equals("/data"));
      assertThat(shipped)
          .anyMatch(
              item ->
                  item.getKind().equals("ServiceAccount")
                      && item.getMetadata()
                          .getName()
                          .equals(pod.getSpec().getServiceAccountName()));
      assertThat(client.configMaps().inNamespace("deepsam").list().getItems().toString())
          .contains("jdk.incubator.vector");
      assertThat(client.network().v1().networkPolicies().inNamespace("deepsam").list().getItems())
          .hasSize(spark4 ? 1 : 0);
      assertThat(Product.HOME.resolve("conf/kubernetes/Dockerfile"))
          .content()
          .contains(URI.create(job.group(2)).getPath());
    } finally {
      server.stop();
    }
  }

  private static <T> T only(List<HasMetadata> items, Class<T> type) {
    return items.stream().filter(type::isInstance).map(type::cast).findFirst().orElseThrow();
  }
}
