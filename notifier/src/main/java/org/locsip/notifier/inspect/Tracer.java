package org.locsip.notifier.inspect;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.policy.Watcher;

/**
 * The traces that are running on this node. A trace starts when it is first read, and ends once it
 * has not been read for {@link #LEASE}. While there is none, asking for a {@link TraceScope} is one
 * volatile read and allocates nothing, so a caller builds its text only once it has a scope.
 * Thread-safe.
 */
public final class Tracer {
  public static final Duration LEASE = Duration.ofSeconds(10);
  public static final int MAX_TRACES = 32;

  private final InstantSource clock;

  /** Replaced as a whole. */
  private volatile List<TraceBuffer> buffers = List.of();

  public Tracer(InstantSource clock) {
    this.clock = clock;
  }

  public boolean isOn() {
    return !buffers.isEmpty();
  }

  /** Null unless that Target or that watcher is being traced. */
  public @Nullable TraceScope about(
      @Nullable UserId target, @Nullable Watcher watcher, @Nullable String callId) {
    return about(target, watcher, callId, List.of());
  }

  /** The same, for lines that also concern these others. */
  public @Nullable TraceScope about(
      @Nullable UserId target,
      @Nullable Watcher watcher,
      @Nullable String callId,
      Collection<UserId> others) {
    List<TraceBuffer> all = buffers;
    if (all.isEmpty()) {
      return null;
    }
    Set<UserId> identities = watcher == null ? Set.of() : watcher.identities();
    List<TraceBuffer> concerned =
        all.stream()
            .filter(
                buffer ->
                    (target != null && buffer.follows(target))
                        || identities.stream().anyMatch(buffer::follows)
                        || others.stream().anyMatch(buffer::follows))
            .toList();
    return concerned.isEmpty()
        ? null
        : new TraceScope(
            concerned,
            clock.instant(),
            target == null ? null : target.uri(),
            watcher == null ? null : nameOf(watcher),
            callId);
  }

  public static String nameOf(Watcher watcher) {
    return watcher.identities().isEmpty()
        ? "anonymous"
        : watcher.identities().stream().map(UserId::uri).sorted().collect(Collectors.joining("|"));
  }

  /** Starts the trace or renews its lease, and returns its new lines. */
  public synchronized NodeQuery.Traced read(NodeQuery.ReadTrace query, List<Integer> shards) {
    expire();
    TraceBuffer buffer =
        buffers.stream().filter(it -> it.trace().equals(query.trace())).findAny().orElse(null);
    if (buffer != null) {
      return buffer.read(query, shards, clock.instant());
    } else if (buffers.size() >= MAX_TRACES) {
      return new NodeQuery.Traced(shards, null, 0, List.of());
    }
    TraceBuffer added = new TraceBuffer(query.trace());
    NodeQuery.Traced empty = added.read(query, shards, clock.instant());
    buffers = Stream.concat(buffers.stream(), Stream.of(added)).toList();
    return empty;
  }

  /** Ends the traces whose readers have gone. */
  public synchronized void expire() {
    if (isOn()) {
      Instant oldest = clock.instant().minus(LEASE);
      buffers = buffers.stream().filter(it -> it.lastRead().isAfter(oldest)).toList();
    }
  }
}
