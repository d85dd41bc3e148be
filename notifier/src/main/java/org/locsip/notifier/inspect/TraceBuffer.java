package org.locsip.notifier.inspect;

import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;

/**
 * One trace's lines on one node. They are numbered, and stay until the reader asks for later ones,
 * so an answer that is lost loses none. A full buffer drops its oldest. Thread-safe.
 */
final class TraceBuffer {
  static final int CAPACITY = 1_000;

  private final NodeQuery.Trace trace;

  /** Tells the reader when a buffer has ended, and another has taken its place. */
  private final long id = ThreadLocalRandom.current().nextLong(Long.MAX_VALUE);

  private final Deque<TraceLine> lines = new ArrayDeque<>();
  private long last;
  private volatile @Nullable UserId alias;
  private volatile Instant lastRead = Instant.MIN;

  TraceBuffer(NodeQuery.Trace trace) {
    this.trace = trace;
  }

  NodeQuery.Trace trace() {
    return trace;
  }

  Instant lastRead() {
    return lastRead;
  }

  boolean follows(UserId user) {
    return user.equals(trace.user()) || user.equals(alias);
  }

  synchronized void add(TraceLine line) {
    if (lines.size() == CAPACITY) {
      lines.removeFirst();
    }
    lines.addLast(line);
    last++;
  }

  synchronized NodeQuery.Traced read(NodeQuery.ReadTrace query, List<Integer> shards, Instant now) {
    lastRead = now;
    alias = query.alias();
    long seen =
        query.after().stream()
            .filter(position -> position.buffer() == id)
            .mapToLong(NodeQuery.TracePosition::line)
            .findAny()
            .orElse(0);
    long unseen = Math.max(0, last - seen);
    while (lines.size() > unseen) {
      lines.removeFirst();
    }
    return new NodeQuery.Traced(
        shards, new NodeQuery.TracePosition(id, last), unseen - lines.size(), List.copyOf(lines));
  }
}
