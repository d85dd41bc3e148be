package org.locsip.notifier.inspect;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.Message;

/** A question about a node as a whole, and the answers to it. */
public sealed interface NodeQuery extends Message {
  /** Up to {@code limit} Targets whose URIs hold that text and follow that URI. */
  record Search(String text, @Nullable String after, int limit) implements NodeQuery {}

  record Load() implements NodeQuery {}

  /** One reader's trace of a Target or watcher. */
  record Trace(String id, UserId user, boolean coordinates) {}

  /** The number of the last line in one node's buffer of a trace. */
  record TracePosition(long buffer, long line) {}

  /** See {@link Tracer#read}. The {@code alias} is the user's other URI just now. */
  record ReadTrace(Trace trace, @Nullable UserId alias, List<TracePosition> after)
      implements NodeQuery {}

  /** Up to {@code limit} of the watchers that are behind, the oldest first. */
  record Backlogs(int limit) implements NodeQuery {}

  /** An answer. Its shards tell the asker which node is still to be asked. */
  sealed interface Answer extends Message {
    List<Integer> shards();
  }

  /**
   * The answer to {@link ReadTrace}.
   *
   * @param position null if the node has too many traces to start this one
   * @param dropped how many lines before these did not fit
   */
  record Traced(
      List<Integer> shards, @Nullable TracePosition position, long dropped, List<TraceLine> lines)
      implements Answer {}

  record Found(List<Integer> shards, TargetPage page) implements Answer {}

  /** The answer to {@link Backlogs}. */
  record Behind(List<Integer> shards, List<WatcherBacklog> watchers) implements Answer {}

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

  /**
   * About one person, by one or two URIs. It is repeated for as long as it is {@link Pending}, and
   * its time tells it from an earlier one.
   */
  sealed interface AboutPerson extends NodeQuery {}

  record Pending(List<Integer> shards) implements Answer {}

  record Failed(List<Integer> shards, String cause) implements Answer {}

  record Collect(List<UserId> person, Instant time) implements AboutPerson {}

  /** The answer to {@link Collect}, with an erasure that was begun and not finished. */
  record Collected(List<Integer> shards, Holdings holdings, @Nullable Erase unfinished)
      implements Answer {}

  /** Up to {@code limit} lines that name the person, from the log's newest {@code maxBytes}. */
  record ReadAudit(List<UserId> person, Instant time, int limit, long maxBytes)
      implements AboutPerson {}

  /** The newest first. It is {@code complete} if the whole log was read. */
  record AuditLines(List<Integer> shards, List<String> lines, boolean complete) implements Answer {}

  /** One step of an erasure. The pseudonym stands for the person in the logs. */
  record Erase(List<UserId> person, Instant time, String pseudonym, Step step)
      implements AboutPerson {

    /** Every node ends one before any begins the next. */
    public enum Step {
      /** Record the erasure, and remove whatever lets the person in. */
      CREDENTIALS,
      /** Drop the fixes, and end the subscriptions with a last notification. */
      SUBSCRIPTIONS,
      /** Drop what is left, until the store has none of it. */
      STORE,
      /** Rid the files of the name: the store's, the tables' and the logs. */
      FILES,
      FINISH
    }
  }

  /** The answer to {@link Erase}, with a sentence for each thing that this node had to leave. */
  record StepDone(List<Integer> shards, List<String> left) implements Answer {}
}
