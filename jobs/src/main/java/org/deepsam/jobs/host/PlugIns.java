package org.deepsam.jobs.host;

import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.JarFile;
import org.deepsam.common.BadInputException;

/** Loads the jars that hold users' models. */
public final class PlugIns {
  private PlugIns() {}

  /**
   * Puts users' models where {@code ServiceLoader} looks, for this thread and those that it starts.
   */
  public static void addJars(List<File> jars) {
    if (jars.isEmpty()) {
      return;
    }
    if (Deployment.isSubmitted()) {
      throw new BadInputException(
          "under spark-submit, put --jars before deepsam's jar, so that Spark ships them to the"
              + " executors");
    }
    List<URL> urls = new ArrayList<>();
    for (File jar : jars) {
      try {
        new JarFile(jar).close();
        urls.add(jar.toURI().toURL());
      } catch (IOException e) {
        throw new BadInputException(
            "--jars: " + jar + (jar.exists() ? " is not a jar" : " does not exist"), e);
      }
    }
    Thread.currentThread()
        .setContextClassLoader(
            new URLClassLoader(urls.toArray(URL[]::new), PlugIns.class.getClassLoader()));
  }
}
