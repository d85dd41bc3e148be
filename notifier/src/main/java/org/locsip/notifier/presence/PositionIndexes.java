package org.locsip.notifier.presence;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.shape.Shape;
import org.locsip.notifier.model.DialogId;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.TargetMessage;

/** Each feed's {@link PositionIndex} in each shard. One is used only on its shard's thread. */
final class PositionIndexes {
  private record Key(int shard, DialogId feed) {}

  private final Map<Key, PositionIndex> indexes = new ConcurrentHashMap<>();

  /** The restored members that have no place yet, as their rules are still to come. */
  private final Map<Key, Integer> restoring = new ConcurrentHashMap<>();

  void countRestoring(DialogId feed, FeedSink member, int change) {
    Key key = new Key(Shards.of(member.target.id()), feed);
    restoring.merge(key, change, (count, more) -> count + more == 0 ? null : count + more);
  }

  boolean isComplete(TargetMessage.FindMembers asked) {
    return !restoring.containsKey(new Key(asked.shard(), asked.feed()));
  }

  /** Without a shape, the member is not found. */
  void move(DialogId feed, FeedSink member, @Nullable Shape shape) {
    Key key = new Key(Shards.of(member.target.id()), feed);
    if (shape != null) {
      indexes
          .computeIfAbsent(key, first -> new PositionIndex())
          .put(member, Geodesy.centroid(shape));
    } else {
      indexes.computeIfPresent(
          key,
          (same, index) -> {
            index.remove(member);
            return index.isEmpty() ? null : index;
          });
    }
  }

  List<FeedSink> near(TargetMessage.FindMembers asked) {
    PositionIndex index = indexes.get(new Key(asked.shard(), asked.feed()));
    return index == null ? List.of() : index.near(asked.centre(), asked.metres());
  }
}
