package org.locsip.store.disk;

import java.io.IOException;
import java.nio.file.Path;
import org.locsip.notifier.model.Shards;

/** The shards that a node had before it joined, open for reading. */
public final class SetAsideShards {
  /** The number under which the shards of a former single server are set aside. */
  static final int SINGLE = 0;

  private final int number;
  private final Database database;

  SetAsideShards(int number, Path folder) throws IOException {
    this.number = number;
    database = Database.open(folder);
  }

  /** The number of its folder under {@code aside/}. */
  public int number() {
    return number;
  }

  /** Whether a single server wrote them, which has all of every shard. */
  public boolean single() {
    return number == SINGLE;
  }

  public Contents read(int shard) throws IOException {
    return Contents.of(database.scan(shard));
  }

  public boolean isComplete(int shard) throws IOException {
    return database
        .get(RecordKey.of(shard, ShardStore.COMPLETE))
        .filter(marker -> !marker.isRemoval())
        .isPresent();
  }

  public long bytes() {
    return database.bytes();
  }

  boolean isEmpty() throws IOException {
    for (int shard = 0; shard < Shards.COUNT; shard++) {
      if (!read(shard).all().isEmpty()) {
        return false;
      }
    }
    return true;
  }

  void close() throws IOException {
    database.close();
  }
}
