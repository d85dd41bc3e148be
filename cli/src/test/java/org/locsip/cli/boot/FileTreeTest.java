package org.locsip.cli.boot;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FileTreeTest {
  @Test
  void whatIsKeptOrOnlyLinkedToStays(@TempDir Path top) throws IOException {
    Path outside = Files.createFile(Files.createDirectory(top.resolve("other")).resolve("file"));
    Path data = top.resolve("data");
    Path log = Files.createFile(Files.createDirectories(data.resolve("log")).resolve("server.log"));
    Path store = Files.createDirectory(data.resolve("store"));
    Files.createSymbolicLink(store.resolve("link"), outside.getParent());

    FileTree.delete(data, log::startsWith);
    assertThat(store).doesNotExist();
    assertThat(log).exists();
    assertThat(outside).exists();

    FileTree.delete(data);
    FileTree.delete(data);
    assertThat(data).doesNotExist();
  }
}
