package org.deepsam.jobs.host;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URL;
import java.net.URLConnection;
import java.security.CodeSource;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.spark.SparkConf;
import org.apache.xbean.asm9.ClassReader;
import org.apache.xbean.asm9.ClassWriter;
import org.apache.xbean.asm9.Opcodes;
import org.apache.xbean.asm9.commons.ClassRemapper;
import org.apache.xbean.asm9.commons.Remapper;
import org.deepsam.common.BadInputException;
import org.deepsam.common.Text;
import org.deepsam.language.TextModelProvider;
import org.deepsam.simulation.storage.Checksum;
import org.deepsam.solver.economy.Economy;
import org.deepsam.solver.model.Model;
import org.jspecify.annotations.Nullable;

/**
 * A checksum of a plug-in's code: every class of the user's that its provider leads to, and the
 * data files in the provider's jar. Comments, line numbers and dates do not count.
 */
public final class CodeChecksum {
  private static final String BUILT_IN = "org.deepsam.solver.builtin.";

  private final Class<?> provider;
  private final Map<String, String> checksums = new TreeMap<>();

  private CodeChecksum(Class<?> provider) {
    this.provider = provider;
  }

  /** Null for a built-in model or a model file, whose code changes only with a release. */
  public static @Nullable String of(Economy economy) {
    Class<?> provider = economy.provider();
    if (provider.getName().startsWith(BUILT_IN) || provider.equals(TextModelProvider.class)) {
      return null;
    }
    try {
      CodeChecksum code = new CodeChecksum(provider);
      code.addClasses(provider, economy.model().getClass().getNestHost());
      code.addDataFiles();
      return Checksum.fingerprint(code.checksums);
    } catch (IOException | URISyntaxException e) {
      throw new BadInputException(
          "cannot read the classes of " + provider.getName() + ": " + Text.rootMessage(e), e);
    }
  }

  private void addClasses(Class<?>... roots) throws IOException {
    Deque<String> waiting =
        new ArrayDeque<>(
            Arrays.stream(roots).map(type -> type.getName().replace('.', '/')).toList());
    Set<String> seen = new HashSet<>();
    Remapper collector =
        new Remapper() {
          @Override
          public String map(String name) {
            waiting.add(name);
            return name;
          }
        };
    while (!waiting.isEmpty()) {
      String name = waiting.remove();
      URL file = seen.add(name) ? provider.getClassLoader().getResource(name + ".class") : null;
      if (file != null && isTheUsers(name, file)) {
        ClassWriter stripped = new ClassWriter(0);
        new ClassReader(asJava17(read(file)))
            .accept(new ClassRemapper(stripped, collector), ClassReader.SKIP_DEBUG);
        checksums.put(name, Checksum.of(stripped.toByteArray()));
      }
    }
  }

  /**
   * Spark's reader refuses a class whose version is newer than itself, though the layout is the
   * same.
   */
  private static byte[] asJava17(byte[] classFile) {
    int majorVersion = 7;
    classFile[majorVersion] = (byte) Math.min(classFile[majorVersion], Opcodes.V17);
    return classFile;
  }

  /** The JDK, Spark and deepsam differ from one machine to the next, and are not the model. */
  private boolean isTheUsers(String name, URL file) {
    if (file.toString().contains(location(provider))) {
      return true;
    }
    return !file.toString().contains(location(Model.class))
        && SparkConf.class.getClassLoader().getResource(name + ".class") == null;
  }

  private static String location(Class<?> type) {
    CodeSource source = type.getProtectionDomain().getCodeSource();
    return source == null || source.getLocation() == null
        ? type.getName()
        : source.getLocation().toString();
  }

  private static byte[] read(URL file) throws IOException {
    URLConnection connection = file.openConnection();
    // A cached jar would hide a new one at the same path.
    connection.setUseCaches(false);
    try (InputStream in = connection.getInputStream()) {
      return in.readAllBytes();
    }
  }

  private void addDataFiles() throws IOException, URISyntaxException {
    if (!location(provider).startsWith("file:")
        || !new File(new URI(location(provider))).isFile()) {
      return;
    }
    try (JarFile jar = new JarFile(new File(new URI(location(provider))))) {
      for (JarEntry entry : Collections.list(jar.entries())) {
        if (!entry.getName().matches("META-INF/.*|.*(/|\\.class|\\.java)")) {
          try (InputStream in = jar.getInputStream(entry)) {
            checksums.put(entry.getName(), DigestUtils.sha256Hex(in));
          }
        }
      }
    }
  }
}
