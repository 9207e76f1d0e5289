package org.deepsam.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.util.Base64;
import java.util.UUID;
import org.deepsam.jobs.Product;
import org.deepsam.simulation.storage.Json;

/** Kubernetes' own API server and its store, on loopback and with RBAC on. It has no nodes. */
final class ApiServer {
  final String url;
  final KubernetesClient admin;
  private final Product.Running store;
  private final Product.Running server;

  ApiServer(Path folder) throws Exception {
    Path programs = Product.tool("kubernetes").resolve("bin");
    String storeUrl = "http://127.0.0.1:" + SparkSubmit.freePort();
    int port = SparkSubmit.freePort();
    url = "https://127.0.0.1:" + port;
    String token = UUID.randomUUID().toString();
    KeyPair keys = KeyPairGenerator.getInstance("RSA").generateKeyPair();
    store =
        new Product.Running(
            new ProcessBuilder(
                programs + "/etcd",
                "--data-dir=" + folder.resolve("etcd"),
                "--listen-client-urls=" + storeUrl,
                "--advertise-client-urls=" + storeUrl,
                "--listen-peer-urls=http://127.0.0.1:" + SparkSubmit.freePort()));
    server =
        new Product.Running(
            new ProcessBuilder(
                programs + "/kube-apiserver",
                "--etcd-servers=" + storeUrl,
                "--bind-address=127.0.0.1",
                "--advertise-address=127.0.0.1",
                "--endpoint-reconciler-type=none",
                "--secure-port=" + port,
                "--cert-dir=" + folder.resolve("certificates"),
                "--authorization-mode=RBAC",
                "--service-account-issuer=" + url,
                "--token-auth-file="
                    + Files.writeString(
                        folder.resolve("tokens.csv"), token + ",admin,1,system:masters\n"),
                "--service-account-key-file="
                    + pem(folder, "PUBLIC", keys.getPublic().getEncoded()),
                "--service-account-signing-key-file="
                    + pem(folder, "PRIVATE", keys.getPrivate().getEncoded())));
    Config config = Config.empty();
    config.setMasterUrl(url);
    config.setOauthToken(token);
    config.setTrustCerts(true);
    config.setRequestRetryBackoffLimit(0);
    admin = new KubernetesClientBuilder().withConfig(config).build();
  }

  private static Path pem(Path folder, String kind, byte[] key) throws IOException {
    return Files.writeString(
        folder.resolve(kind + ".pem"),
        "-----BEGIN %s KEY-----\n%s\n-----END %s KEY-----\n"
            .formatted(kind, Base64.getMimeEncoder().encodeToString(key), kind));
  }

  void awaitReady() throws Exception {
    server.awaitUntil(
        () -> {
          try {
            return "ok".equals(admin.raw("/readyz"));
          } catch (KubernetesClientException e) {
            return false;
          }
        });
  }

  String tokenOf(String namespace, String account) {
    String answer =
        admin.raw(
            "/api/v1/namespaces/" + namespace + "/serviceaccounts/" + account + "/token",
            "POST",
            "{\"spec\":{}}");
    return Json.read(answer.getBytes(StandardCharsets.UTF_8), JsonNode.class)
        .at("/status/token")
        .asText();
  }

  void stop() throws Exception {
    admin.close();
    server.kill();
    store.kill();
  }
}
