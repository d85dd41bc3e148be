package org.locsip.store;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletionStage;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.locsip.store.disk.StoreFolder;

/** What the tests do to the store of a single server. */
public final class Stores {
  private Stores() {}

  public static SingleNode started(Path folder) throws IOException {
    SingleNode node = new SingleNode(folder, Note.CODEC, new SimpleMeterRegistry());
    node.start(new Notebook());
    return node;
  }

  public static List<Note> load(Path folder) throws IOException {
    try (SingleNode node = new SingleNode(folder, Note.CODEC, new SimpleMeterRegistry())) {
      Notebook notebook = new Notebook();
      node.start(notebook);
      return notebook.notes();
    }
  }

  /** Loads RocksDB from that folder, unless it is loaded, so that no loop device is kept busy. */
  public static void loadLibraryFrom(Path folder) throws IOException {
    new StoreFolder(folder).close();
  }

  public static List<Note> notes(int count, String name, String text) {
    return IntStream.range(0, count).mapToObj(i -> new Note("user" + i, name, text)).toList();
  }

  public static void await(CompletionStage<Void> write) {
    write.toCompletableFuture().join();
  }

  public static void saveAll(SingleNode node, List<Note> notes) {
    notes.stream().map(node::save).toList().forEach(Stores::await);
  }

  /**
   * Unpacks what format 1 wrote: the folder {@code single}, and a killed cluster's {@code node0} to
   * {@code node2}, whose secret is "node1". Returns what each holds. Others were replaced or
   * removed.
   */
  public static List<Note> unpackFormat1(Path folder) throws IOException {
    Path archive = folder.resolve("format-1.tar.gz");
    try (InputStream in = Stores.class.getResourceAsStream("format-1.tar.gz")) {
      Files.copy(in, archive);
    }
    LoopDisk.run("tar", "--no-same-owner", "-xzf", archive.toString(), "-C", folder.toString());
    return notes(20, "fix", "kept");
  }

  /** The files that hold data, and not RocksDB's library. */
  public static List<Path> files(Path store, String pattern) throws IOException {
    try (Stream<Path> all = Files.walk(store.resolve("shards"))) {
      return all.filter(Files::isRegularFile)
          .filter(file -> file.getFileName().toString().matches(pattern))
          .sorted()
          .toList();
    }
  }

  public static void flipBit(Path file, long bit) throws IOException {
    try (RandomAccessFile bytes = new RandomAccessFile(file.toFile(), "rw")) {
      bytes.seek(bit / 8);
      int flipped = bytes.read() ^ 1 << bit % 8;
      bytes.seek(bit / 8);
      bytes.write(flipped);
    }
  }
}
