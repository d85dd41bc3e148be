package org.locsip.store.disk;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.apache.commons.io.file.PathUtils;
import org.jspecify.annotations.Nullable;
import org.locsip.location.file.Fsync;
import org.locsip.settings.PrivateFolder;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The store's folder, which one process has at a time.
 *
 * <pre>
 * version     the format
 * native/     RocksDB's library
 * shards/     the {@link Database} in use
 * clustered   there once the server has been in a cluster
 * newcomer    there from then until it first holds its share, and again after damage
 * aside/N/    shards from before a node last joined, until the cluster is known to do without them
 * damaged-…/  shards that were found damaged, until the operator deletes them
 * </pre>
 */
public final class StoreFolder implements Closeable {
  static final String NATIVE = "native";
  static final String DAMAGED = "damaged-";

  private static final Logger LOG = LoggerFactory.getLogger(StoreFolder.class);
  private static final int VERSION = 2;

  private final Path path;
  private final FileChannel lock;
  private final List<SetAsideShards> aside = new CopyOnWriteArrayList<>();
  private int version;

  /** Makes it if it is missing. A refusal is one line for the operator. */
  public StoreFolder(Path path) throws IOException {
    this.path = path;
    PrivateFolder.create(path);
    lock = FileChannel.open(path.resolve("lock"), CREATE, WRITE);
    try {
      claim();
      version = readVersion();
      adoptRepaired();
      NativeLibrary.load(path.resolve(NATIVE));
    } catch (IOException e) {
      lock.close();
      throw e;
    }
  }

  public static boolean hasShards(Path folder) {
    return Files.isDirectory(folder.resolve("shards"));
  }

  /** The shards of a single server. */
  public ShardStore openSingle() throws IOException {
    if (wasClustered()) {
      throw new IOException(
          path
              + " holds a part of a cluster's state: set LOCSIP_CLUSTER_PORT and"
              + " LOCSIP_CLUSTER_PEERS, or delete that folder to start empty");
    }
    try {
      migrate();
      return new ShardStore(shards(), false);
    } catch (DamageException e) {
      throw e.withAdvice();
    }
  }

  /**
   * Empty shards for a node that joins. What it had may be stale, and is set aside. If that is
   * damaged, the node counts as one with a new disk.
   */
  public ShardStore openClustered() throws IOException {
    closeAside();
    migrate();
    if (holdsRecords()) {
      int last =
          asideFolders().stream().mapToInt(StoreFolder::number).max().orElse(SetAsideShards.SINGLE);
      Path folder = Files.createDirectories(path.resolve("aside"));
      Fsync.move(
          shards(), folder.resolve("" + (wasClustered() ? last + 1 : SetAsideShards.SINGLE)));
    }
    discard(shards());
    if (!wasClustered()) {
      mark(newcomer());
      mark(path.resolve("clustered"));
    }
    for (Path folder : asideFolders()) {
      try {
        aside.add(new SetAsideShards(number(folder), folder));
      } catch (DamageException e) {
        keepDamaged(folder, e);
      }
    }
    return new ShardStore(shards(), true);
  }

  /** Begins a repair, which only a single server needs. */
  public Salvage salvage() throws IOException {
    if (wasClustered()) {
      throw new IOException(
          "it is a part of a cluster's state: start the node, and it refills from the others");
    }
    delete(repairing());
    return new Salvage(shards(), repairing().resolve("logs"), version < VERSION);
  }

  /** The new, empty shards of a repair. */
  public ShardStore openRepaired() throws IOException {
    return new ShardStore(repairing().resolve("shards"), false);
  }

  /** If the new shards are wanted, it puts them in use, and returns where the old ones are kept. */
  public @Nullable Path endRepair(boolean wanted) throws IOException {
    if (wanted) {
      Fsync.move(repairing().resolve("shards"), path.resolve("repaired"));
    }
    delete(repairing());
    return adoptRepaired();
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

  /** As of the last {@link #openClustered}. */
  public List<SetAsideShards> aside() {
    return List.copyOf(aside);
  }

  public boolean hasRecordsAside() {
    return !aside.isEmpty();
  }

  /** Deletes what was set aside, once the shards in use are complete. */
  public void dropAside() throws IOException {
    closeAside();
    Files.deleteIfExists(newcomer());
    discard(path.resolve("aside"));
  }

  /** Moves what was set aside to a folder that recovery ignores, and returns it. */
  public Path archiveAside() throws IOException {
    closeAside();
    mark(newcomer());
    Path archive = Files.createTempDirectory(path, "unused-");
    Fsync.move(path.resolve("aside"), archive.resolve("aside"));
    return archive;
  }

  @Override
  public void close() throws IOException {
    try (lock) {
      closeAside();
    }
  }

  /** The logs are deleted only after the new version is synced, so any failure loses nothing. */
  private void migrate() throws IOException {
    List<Path> folders = new ArrayList<>(asideFolders());
    if (Files.exists(shards())) {
      folders.add(shards());
    }
    if (version < VERSION) {
      for (Path folder : folders) {
        try {
          Migration.copyLogs(folder);
        } catch (DamageException e) {
          Migration.deleteDatabase(folder);
          keepDamaged(folder, e);
        } catch (IOException e) {
          Migration.deleteDatabase(folder);
          throw new IOException(
              "cannot convert %s to format %s, which needs room for a second copy of it: %s"
                  .formatted(folder, VERSION, e.getMessage()),
              e);
        }
      }
      writeVersion();
      LOG.info("Converted {} to format {}", path, VERSION);
    }
    for (Path folder : folders) {
      Migration.deleteLogs(folder);
    }
  }

  /** Also at each start, in case a kill came between its steps. */
  private @Nullable Path adoptRepaired() throws IOException {
    Path repaired = path.resolve("repaired");
    Path kept = null;
    if (Files.exists(repaired)) {
      kept = Files.exists(shards()) ? moveToDamaged(shards()) : null;
      writeVersion();
      Fsync.move(repaired, shards());
    }
    return kept;
  }

  private boolean holdsRecords() throws IOException {
    try {
      if (Files.exists(shards().resolve(Database.FOLDER)) || CommitCount.read(shards()) > 0) {
        SetAsideShards former = new SetAsideShards(SetAsideShards.SINGLE, shards());
        try {
          return !former.isEmpty();
        } finally {
          former.close();
        }
      }
    } catch (DamageException e) {
      keepDamaged(shards(), e);
    }
    return false;
  }

  /** A single server has no other copy, so it must be repaired, even if it is to join a cluster. */
  private void keepDamaged(Path folder, DamageException damage) throws IOException {
    if (!wasClustered()) {
      throw damage;
    }
    mark(newcomer());
    Path kept = moveToDamaged(folder);
    LOG.error(
        "{}. This node refills from the others. Its files are kept in {}",
        damage.getMessage(),
        kept);
  }

  private Path moveToDamaged(Path folder) throws IOException {
    Path kept = Files.createTempDirectory(path, DAMAGED);
    Fsync.move(folder, kept.resolve("shards"));
    return kept;
  }

  /** Renames it first, so that a kill cannot leave a part of it that looks complete. */
  private void discard(Path folder) throws IOException {
    Path trash = path.resolve("trash");
    delete(trash);
    if (Files.exists(folder)) {
      Fsync.move(folder, trash);
      delete(trash);
    }
  }

  private void closeAside() throws IOException {
    List<SetAsideShards> open = aside();
    aside.clear();
    for (SetAsideShards each : open) {
      each.close();
    }
  }

  private List<Path> asideFolders() throws IOException {
    return list(path.resolve("aside")).stream()
        .filter(folder -> folder.getFileName().toString().matches("\\d{1,9}"))
        .toList();
  }

  private static int number(Path aside) {
    return Integer.parseInt(aside.getFileName().toString());
  }

  private static void mark(Path file) throws IOException {
    Files.write(file, new byte[0]);
    Fsync.parentOf(file);
  }

  private boolean wasClustered() {
    return Files.exists(path.resolve("clustered"));
  }

  private Path newcomer() {
    return path.resolve("newcomer");
  }

  private Path repairing() {
    return path.resolve("repairing");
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

  private void writeVersion() throws IOException {
    Fsync.move(
        Files.writeString(path.resolve("version.new"), VERSION + "\n"), path.resolve("version"));
    Fsync.parentOf(path);
    version = VERSION;
  }

  private int readVersion() throws IOException {
    Path file = path.resolve("version");
    if (!Files.exists(file)) {
      if (Files.exists(shards())) {
        throw new IOException(file + " is missing: it must hold the number of the store's format");
      }
      writeVersion();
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
    return Integer.parseInt(found);
  }

  static List<Path> list(Path folder) throws IOException {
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
