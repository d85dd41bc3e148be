package org.locsip.store.disk;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.io.file.PathUtils;
import org.locsip.notifier.model.Shards;

/** Reads format 1, in which each shard was a log of entries, {@code 000.log} to {@code 255.log}. */
final class Migration {
  private Migration() {}

  /**
   * Copies a folder's logs into a new database beside them, in place of any that an earlier attempt
   * has left. The logs stay as they are.
   */
  static void copyLogs(Path folder) throws IOException {
    deleteDatabase(folder);
    try (Database database = Database.create(folder)) {
      database.openForWriting();
      for (int shard = 0; shard < Shards.COUNT; shard++) {
        Contents contents = read(folder, shard);
        Optional<DamageException> damage = damageOf(folder, shard, contents);
        if (damage.isPresent()) {
          throw damage.get();
        }
        List<Entry> entries = new ArrayList<>(contents.all());
        if (Files.exists(file(folder, shard, ".whole"))) {
          entries.add(ShardStore.completeMarker(shard));
        }
        database.commit(entries, List.of());
      }
      database.growReserve();
    }
  }

  static Contents read(Path folder, int shard) throws IOException {
    Path log = file(folder, shard, ".log");
    if (Files.notExists(log)) {
      return Contents.of(List.of());
    }
    try (InputStream in = Files.newInputStream(log)) {
      return Contents.read(in, Files.size(log));
    }
  }

  static Optional<DamageException> damageOf(Path folder, int shard, Contents log) {
    return Optional.of(log.damagedBytes())
        .filter(bytes -> bytes > 0)
        .map(
            bytes ->
                new DamageException(file(folder, shard, ".log"), bytes + " bytes cannot be read"));
  }

  static boolean hasLogs(Path folder) {
    return IntStream.range(0, Shards.COUNT)
        .anyMatch(shard -> Files.exists(file(folder, shard, ".log")));
  }

  static void deleteLogs(Path folder) throws IOException {
    for (int shard = 0; shard < Shards.COUNT; shard++) {
      for (String suffix : List.of(".log", ".whole", ".new")) {
        Files.deleteIfExists(file(folder, shard, suffix));
      }
    }
  }

  static void deleteDatabase(Path folder) throws IOException {
    for (String name : List.of(CommitCount.FILE, RemovalReserve.FILE, Database.FOLDER)) {
      if (Files.exists(folder.resolve(name))) {
        PathUtils.delete(folder.resolve(name));
      }
    }
  }

  private static Path file(Path folder, int shard, String suffix) {
    return folder.resolve(String.valueOf(1000 + shard).substring(1) + suffix);
  }
}
