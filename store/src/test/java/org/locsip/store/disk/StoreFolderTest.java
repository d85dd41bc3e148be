package org.locsip.store.disk;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StoreFolderTest {

  @Test
  void deletingOldLogsFollowsNoLink(@TempDir Path root) throws IOException {
    Path outside = Files.createDirectory(root.resolve("outside"));
    Path file = Files.writeString(outside.resolve("file"), "kept");
    Path store = root.resolve("store");
    try (StoreFolder folder = new StoreFolder(store)) {
      Path logs = Files.createDirectories(store.resolve("aside/1"));
      Files.createSymbolicLink(logs.resolve("to a folder"), outside);
      Files.createSymbolicLink(logs.resolve("to a file"), file);
      Files.createSymbolicLink(logs.resolve("to nothing"), root.resolve("absent"));
      Files.createSymbolicLink(store.resolve("trash"), outside);

      folder.dropAside();
    }

    assertThat(store.toFile().list()).isSubsetOf("lock", "version", "native");
    assertThat(file).hasContent("kept");
  }
}
