package org.locsip.store.disk;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.SYNC;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.io.file.PathUtils;
import org.locsip.settings.PrivateFolder;

/**
 * The store's folder, which one process has at a time.
 *
 * <pre>
 * version     the format
 * shards/     the logs in use
 * clustered   there once the server has been in a cluster
 * newcomer    there from then until it first holds its share
 * aside/N/    logs from before a node last joined, until the cluster is known to do without them
 * </pre>
 */
public final class StoreFolder implements Closeable {
  static final int VERSION = 1;

  /** The number under which the logs of a former single server are set aside. */
  private static final int SINGLE = 0;

  private final Path path;
  private final FileChannel lock;

  /** Logs that were set aside. */
  public record SetAsideLogs(Path folder, int number) {
    /** Whether a single server wrote them, which has all of every shard. */
    public boolean single() {
      return number == SINGLE;
    }

    public ShardLog log(int shard) {
      return new ShardLog(folder, shard);
    }

    public long bytes() throws IOException {
      return list(folder).stream().mapToLong(file -> file.toFile().length()).sum();
    }
  }

  /** Makes it if it is missing. A refusal is one line for the operator. */
  public StoreFolder(Path path) throws IOException {
    this.path = path;
    PrivateFolder.create(path);
    lock = FileChannel.open(path.resolve("lock"), CREATE, WRITE);
    try {
      claim();
      checkVersion();
    } catch (IOException e) {
      lock.close();
      throw e;
    }
  }

  /** The logs of a single server. */
  public ShardLogs openSingle() throws IOException {
    if (wasClustered()) {
      throw new IOException(
          path
              + " holds a part of a cluster's state: set LOCSIP_CLUSTER_PORT and"
              + " LOCSIP_CLUSTER_PEERS, or delete that folder to start empty");
    }
    return new ShardLogs(Files.createDirectories(shards()), false);
  }

  /** Empty logs for a node that joins. What it had may be stale, and is set aside. */
  public ShardLogs openClustered() throws IOException {
    if (holdsLogs(shards())) {
      int last = aside().stream().mapToInt(SetAsideLogs::number).max().orElse(SINGLE);
      Path target = path.resolve("aside").resolve("" + (wasClustered() ? last + 1 : SINGLE));
      Files.createDirectories(path.resolve("aside"));
      Files.move(shards(), target, StandardCopyOption.ATOMIC_MOVE);
    }
    delete(shards());
    if (!wasClustered()) {
      Files.write(newcomer(), new byte[0]);
      Files.createFile(path.resolve("clustered"));
    }
    return new ShardLogs(Files.createDirectories(shards()), true);
  }

  /**
   * Whether this node has never held its shards, so that it cannot count toward a restart quorum.
   */
  public boolean isNew() {
    return Files.exists(newcomer());
  }

  public long freeBytes() {
    return path.toFile().getUsableSpace();
  }

  public List<SetAsideLogs> aside() throws IOException {
    return list(path.resolve("aside")).stream()
        .filter(folder -> folder.getFileName().toString().matches("\\d{1,9}"))
        .map(folder -> new SetAsideLogs(folder, Integer.parseInt(folder.getFileName().toString())))
        .toList();
  }

  public boolean hasRecordsAside() throws IOException {
    for (SetAsideLogs aside : aside()) {
      if (aside.bytes() > 0) {
        return true;
      }
    }
    return false;
  }

  /**
   * Deletes the set-aside logs, once those in use are complete. They are renamed first, so that a
   * kill cannot leave a part of them that looks complete.
   */
  public void dropAside() throws IOException {
    Files.deleteIfExists(newcomer());
    Path trash = path.resolve("trash");
    delete(trash);
    if (Files.exists(path.resolve("aside"))) {
      Files.move(path.resolve("aside"), trash, StandardCopyOption.ATOMIC_MOVE);
      delete(trash);
    }
  }

  /** Moves the set-aside logs to a folder that recovery ignores, and returns it. */
  public Path archiveAside() throws IOException {
    Files.write(newcomer(), new byte[0]);
    Path archive = Files.createTempDirectory(path, "unused-");
    Files.move(path.resolve("aside"), archive.resolve("aside"), StandardCopyOption.ATOMIC_MOVE);
    return archive;
  }

  @Override
  public void close() throws IOException {
    lock.close();
  }

  private boolean wasClustered() {
    return Files.exists(path.resolve("clustered"));
  }

  private Path newcomer() {
    return path.resolve("newcomer");
  }

  private Path shards() {
    return path.resolve("shards");
  }

  private void claim() throws IOException {
    String taken = "another server is using " + path + ": stop it, or choose another LOCSIP_DATA";
    try {
      if (lock.tryLock() == null) {
        throw new IOException(taken);
      }
    } catch (OverlappingFileLockException e) {
      throw new IOException(taken, e);
    }
  }

  private void checkVersion() throws IOException {
    Path file = path.resolve("version");
    if (!Files.exists(file)) {
      Path draft = path.resolve("version.new");
      Files.writeString(draft, VERSION + "\n", CREATE, TRUNCATE_EXISTING, WRITE, SYNC);
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    }
    String found = Files.readString(file, StandardCharsets.ISO_8859_1).strip();
    if (!found.matches("[1-9]\\d{0,8}")) {
      throw new IOException(file + " is damaged: it must hold the number of the store's format");
    }
    if (Integer.parseInt(found) > VERSION) {
      throw new IOException(
          "%s has format %s, and this locsip reads up to %s: run a newer locsip"
              .formatted(path, found, VERSION));
    }
  }

  private static boolean holdsLogs(Path folder) throws IOException {
    return list(folder).stream().anyMatch(file -> file.toString().endsWith(".log"));
  }

  private static List<Path> list(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      return List.of();
    }
    try (Stream<Path> files = Files.list(folder)) {
      return files.toList();
    }
  }

  /** A link is deleted, and not followed. */
  private static void delete(Path folder) throws IOException {
    if (Files.exists(folder)) {
      PathUtils.deleteDirectory(folder);
    }
  }
}
