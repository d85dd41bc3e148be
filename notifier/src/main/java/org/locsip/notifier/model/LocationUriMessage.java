package org.locsip.notifier.model;

import org.jspecify.annotations.Nullable;

/** A message to the node that keeps a location URI. */
public sealed interface LocationUriMessage extends Message {
  int shard();

  /** Answered with {@link Message#DONE} once stored, unless its requester has that many. */
  record Add(LocationUri uri, int limit) implements LocationUriMessage {
    @Override
    public int shard() {
      return Shards.of(uri.requester().home());
    }
  }

  /** Answered with the next. */
  record Find(int shard, String hash) implements LocationUriMessage {}

  /** Null if there is no such URI, or it has expired. */
  record Found(@Nullable LocationUri uri) implements Message {}
}
