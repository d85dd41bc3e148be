package org.locsip.notifier.inspect;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.Message;

/** A question about a node as a whole, and the answers to it. */
public sealed interface NodeQuery extends Message {
  /** Up to {@code limit} Targets whose URIs hold that text and follow that URI. */
  record Search(String text, @Nullable String after, int limit) implements NodeQuery {}

  record Load() implements NodeQuery {}

  /** An answer. Its shards tell the asker which node is still to be asked. */
  sealed interface Answer extends Message {
    List<Integer> shards();
  }

  record Found(List<Integer> shards, TargetPage page) implements Answer {}

  /**
   * The answer to {@link Load}.
   *
   * @param metrics the text of its /metrics
   */
  record Report(
      List<Integer> shards,
      String name,
      Instant started,
      long heapBytes,
      long maxHeapBytes,
      int processors,
      long cpuMillis,
      String metrics)
      implements Answer {}
}
