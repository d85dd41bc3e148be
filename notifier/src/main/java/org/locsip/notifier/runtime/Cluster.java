package org.locsip.notifier.runtime;

import java.util.concurrent.CompletionStage;
import org.locsip.notifier.model.Message;

/** The nodes among which the shards are shared. A single server is a cluster of one. */
public interface Cluster {
  /** Whether this node serves the shard just now. No two nodes ever say so at once. */
  boolean serves(int shard);

  /**
   * Has the node that serves the shard {@link ShardHandler#receive} a message. One sender's
   * messages for a shard arrive in their order. It fails soon if no node serves the shard.
   */
  CompletionStage<Message> ask(int shard, Message request);

  /** Complete once each node, this one too, has acted on the news or has stopped serving. */
  CompletionStage<Void> tellAll(Message news);
}
