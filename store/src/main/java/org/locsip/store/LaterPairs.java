package org.locsip.store;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.TargetRecord;
import org.locsip.store.disk.Contents;
import org.locsip.store.disk.Entry;
import org.locsip.store.disk.Salvage;
import org.locsip.store.disk.ShardStore;
import org.locsip.store.disk.StoreFolder;

/**
 * Gives a single server's restored store the pairs of URIs that its newer store has. The backup's
 * own would show a number's former owner to the watchers of the next.
 */
public record LaterPairs(Codec codec, Instant now) {
  /** False if the newer store is damaged, so that some of the backup's pairs remain. */
  public boolean copy(Path newer, Path restored) throws IOException {
    boolean complete = true;
    try (StoreFolder restoredFolder = new StoreFolder(restored);
        StoreFolder newerFolder = new StoreFolder(newer)) {
      try (Salvage later = newerFolder.salvage();
          ShardStore shards = restoredFolder.openSingle()) {
        for (int shard = 0; shard < Shards.COUNT; shard++) {
          Salvage.Shard found = later.read(shard);
          complete &= found.exact();
          if (found.exact()) {
            List<Entry> changes = changes(shard, shards.read(shard), found.contents());
            if (!changes.isEmpty()) {
              shards.writeAll(changes);
            }
          }
        }
      }
      newerFolder.endRepair(false);
    }
    return complete;
  }

  private List<Entry> changes(int shard, Contents backup, Contents newer) {
    Map<UserId, TargetRecord> later = targetsIn(newer);
    later.values().removeIf(record -> !record.hasLastingPair());
    List<TargetRecord> changed = new ArrayList<>();
    for (TargetRecord old : targetsIn(backup).values()) {
      TargetRecord paired = later.remove(old.target());
      if (paired != null || old.hasLastingPair()) {
        changed.add(old.withPairOf(paired, now));
      }
    }
    later.values().forEach(record -> changed.add(record.withoutFixes()));
    return changed.stream()
        .map(
            it ->
                Entry.of(
                    shard, Codec.name(it.key()), backup.highest().next(), codec.writer().apply(it)))
        .toList();
  }

  private Map<UserId, TargetRecord> targetsIn(Contents shard) {
    Map<UserId, TargetRecord> targets = new HashMap<>();
    for (Stored record : codec.records(shard, unreadable -> {})) {
      if (record instanceof TargetRecord target) {
        targets.put(target.target(), target);
      }
    }
    return targets;
  }
}
