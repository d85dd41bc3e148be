package org.locsip.store;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.feed.FeedCursor;
import org.locsip.notifier.feed.FeedRecord;
import org.locsip.notifier.model.LocationUri;
import org.locsip.notifier.model.Outbox;
import org.locsip.notifier.model.OwedEnd;
import org.locsip.notifier.model.Progress;
import org.locsip.notifier.model.QueueState;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.SubscriptionRecord;
import org.locsip.notifier.model.TargetRecord;
import org.locsip.notifier.rls.ListSubscription;
import org.locsip.notifier.rls.RemoteMemberRecord;
import org.locsip.notifier.xcapdiff.DiffSubscription;
import org.locsip.store.disk.Entry;
import org.locsip.store.disk.Salvage;
import org.locsip.store.disk.ShardStore;
import org.locsip.store.disk.Stamp;
import org.locsip.store.disk.StoreFolder;

/**
 * Salvages a single server's damaged store into a new one. In a shard that has lost anything, the
 * lost write may have withdrawn a fix, so that shard keeps its subscriptions and no location.
 */
public final class Repair {
  /**
   * What a repair did.
   *
   * @param damage a line for each damage found; if there is none, nothing has been changed
   * @param oldFiles where the damaged files are kept
   * @param shards how many may have lost records
   * @param targets how many have lost their fixes
   * @param dropped the records that were found and left out: waiting events, and unreadable ones
   */
  public record Report(
      List<String> damage,
      @Nullable Path oldFiles,
      int shards,
      long kept,
      long targets,
      long dropped) {}

  private final Codec codec;
  private final List<String> damage = new ArrayList<>();

  /** Above any event number so far, or watchers would drop the next events as repeats. */
  private final QueueState numbers = QueueState.skippedTo(System.currentTimeMillis());

  private int shards;
  private long kept;
  private long targets;
  private long dropped;

  private Repair(Codec codec) {
    this.codec = codec;
  }

  public static Report of(Path store, Codec codec) throws IOException {
    try (StoreFolder folder = new StoreFolder(store)) {
      return new Repair(codec).run(folder);
    }
  }

  private Report run(StoreFolder folder) throws IOException {
    try (Salvage salvage = folder.salvage();
        ShardStore repaired = folder.openRepaired()) {
      for (int shard = 0; shard < Shards.COUNT; shard++) {
        repaired.writeAll(keep(shard, salvage.read(shard)));
      }
      damage.addAll(0, salvage.damage());
    }
    Path oldFiles = folder.endRepair(!damage.isEmpty());
    return new Report(damage, oldFiles, shards, kept, targets, dropped);
  }

  private List<Entry> keep(int shard, Salvage.Shard found) {
    List<Entry> unreadable = new ArrayList<>();
    List<Stored> records = codec.records(found.contents(), unreadable::add);
    if (found.exact() && unreadable.isEmpty()) {
      kept += records.size();
      return found.contents().live();
    }
    if (!unreadable.isEmpty()) {
      damage.add(
          "shard %s has records that cannot be read: %s".formatted(shard, unreadable.size()));
    }
    List<Entry> entries =
        records.stream()
            .flatMap(record -> withoutLocations(record).stream())
            .map(
                record ->
                    Entry.of(
                        shard, Codec.name(record.key()), Stamp.ZERO, codec.writer().apply(record)))
            .toList();
    shards++;
    kept += entries.size();
    dropped += records.size() - entries.size() + unreadable.size();
    targets +=
        records.stream()
            .filter(it -> it instanceof TargetRecord target && !target.publications().isEmpty())
            .count();
    return entries;
  }

  /** Any other kind of record is left out, as it may hold a location. */
  private Optional<Stored> withoutLocations(Stored record) {
    if (record instanceof TargetRecord target) {
      return Optional.of(target.withoutFixes());
    } else if (record instanceof SubscriptionRecord saved) {
      Progress blank = Progress.blank(saved.subscription().number(), numbers);
      return Optional.of(new SubscriptionRecord(saved.subscription(), blank));
    } else if (record instanceof RemoteMemberRecord remote) {
      return Optional.of(
          new RemoteMemberRecord(
              remote.list(),
              remote.member(),
              null,
              List.of(),
              null,
              numbers,
              0,
              remote.instanceId(),
              remote.nested()));
    } else if (record instanceof FeedCursor cursor) {
      return Optional.of(cursor.withGap());
    } else if (record instanceof Outbox outbox) {
      Stored inner =
          Optional.ofNullable(outbox.record()).flatMap(this::withoutLocations).orElse(null);
      return Optional.of(new Outbox(outbox.key(), inner, outbox.events()));
    }
    return Optional.of(record)
        .filter(
            it ->
                it instanceof ListSubscription
                    || it instanceof DiffSubscription
                    || it instanceof OwedEnd
                    || it instanceof LocationUri
                    || it instanceof FeedRecord);
  }
}
