package org.deepsam.simulation.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.fs.permission.FsPermission;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FailedReplaceTest {
  private static final int MOST_CALLS = 7;

  /** A remote store on the local disk, whose changes fail before or after they take effect. */
  static final class FailingStore extends RawLocalFileSystem {
    private interface Change {
      boolean make() throws IOException;
    }

    /** Bit i says whether the i-th change fails. */
    private int failing;

    private boolean afterwards;

    @Override
    public URI getUri() {
      return URI.create("mock:///");
    }

    @Override
    public void setPermission(Path path, FsPermission permission) {}

    private boolean fails() {
      boolean fails = (failing & 1) == 1;
      failing >>= 1;
      return fails;
    }

    private boolean change(Change change) throws IOException {
      if (!fails()) {
        return change.make();
      }
      if (afterwards) {
        change.make();
      }
      throw new IOException("the store is down");
    }

    @Override
    public boolean rename(Path from, Path to) throws IOException {
      return change(() -> !exists(to) && super.rename(from, to));
    }

    @Override
    public boolean delete(Path path, boolean recursive) throws IOException {
      return change(() -> super.delete(path, recursive));
    }

    @Override
    public FSDataOutputStream create(Path path, boolean overwrite) throws IOException {
      if (!fails()) {
        return super.create(path, overwrite);
      }
      if (afterwards) {
        try (OutputStream out = super.create(path, overwrite)) {
          out.write('n');
        }
      }
      throw new IOException("the store is down");
    }
  }

  @TempDir File disk;
  private FailingStore store;
  private Folder root;

  @BeforeEach
  void mount() throws IOException {
    Configuration hadoop = new Configuration();
    hadoop.setClass("fs.mock.impl", FailingStore.class, FileSystem.class);
    Path path = new Path("mock://" + disk);
    store = (FailingStore) path.getFileSystem(hadoop);
    store.failing = 0;
    root = Folder.at(path, hadoop);
  }

  private static String text(Folder folder, String name) {
    return new String(folder.read(name).orElseThrow(), StandardCharsets.UTF_8);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aWholeCopyIsLeftWhicheverCallsFail(boolean afterwards) {
    store.afterwards = afterwards;
    int failures = 0;
    for (int failing = 0; failing < 1 << MOST_CALLS; failing++) {
      Folder folder = root.child("case" + failing);
      folder.replace("a.json", "old");
      store.failing = failing;
      Throwable thrown = catchThrowable(() -> folder.replace("a.json", "new"));
      store.failing = 0;
      if (thrown == null) {
        assertThat(text(folder, "a.json")).isEqualTo("new");
      } else {
        failures++;
        assertThat(folder.list().stream().map(name -> text(folder, name)))
            .as("failing calls %s", Integer.toBinaryString(failing))
            .containsAnyOf("old", "new");
      }
      folder.replace("a.json", "newer");
      assertThat(folder.list()).containsExactly("a.json");
    }
    assertThat(failures).isBetween(1, (1 << MOST_CALLS) - 2);
  }

  @Test
  void theSpareIsReadUntilAReplacementSucceeds() {
    root.replace("tables/a.csv", "old");
    store.afterwards = false;
    // The spare is written and the old file deleted, and then the store goes down.
    store.failing = ~0b11;
    assertThat(catchThrowable(() -> root.replace("tables/a.csv", "new")))
        .hasMessageContainingAll("a.csv", "were saved as", "_spare-");
    assertThat(catchThrowable(() -> root.replace("tables/a.csv", "newer"))).isNotNull();
    assertThat(text(root, "tables/a.csv")).isEqualTo("new");
  }
}
