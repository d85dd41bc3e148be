package org.locsip.notifier.model;

import org.locsip.location.identity.UserId;

/**
 * What picks a shard, and with it the node and the thread that do some work. Its text is part of
 * the stored keys.
 */
public record ShardKey(String text) {
  /** For a Target, its publications and the subscriptions to it. */
  public static ShardKey of(UserId target) {
    return new ShardKey(target.uri());
  }

  /** For a subscription to a list or to documents. Many share one Request-URI, but no tag. */
  public static ShardKey of(DialogId dialog) {
    return new ShardKey(dialog.localTag());
  }
}
