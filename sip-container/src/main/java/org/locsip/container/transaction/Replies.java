package org.locsip.container.transaction;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The Completed state (RFC 3261 17.2.2): final responses, kept for retransmitted requests. */
final class Replies {
  /** Past this the oldest go early. A sender's first repeats, the likely ones, come within 4 s. */
  private static final long MAX_BYTES = 96 << 20;

  private static final int ENTRY_BYTES = 130;

  @SuppressWarnings("ArrayRecordComponent")
  private record Kept(byte[] reply, long until) {}

  private final Map<String, Kept> oldestFirst = new LinkedHashMap<>();
  private final long lifeNanos;
  private long bytes;

  Replies(long lifeNanos) {
    this.lifeNanos = lifeNanos;
  }

  synchronized @Nullable Reply find(String key) {
    Kept kept = oldestFirst.get(key);
    return kept == null ? null : new Reply(kept.reply());
  }

  synchronized void keep(String key, Reply reply, long now) {
    Kept kept = new Kept(reply.bytes(), now + lifeNanos);
    if (oldestFirst.putIfAbsent(key, kept) == null) {
      bytes += weight(key, kept);
    }
    trim(now);
  }

  synchronized void trim(long now) {
    for (Iterator<Map.Entry<String, Kept>> all = oldestFirst.entrySet().iterator();
        all.hasNext(); ) {
      Map.Entry<String, Kept> oldest = all.next();
      if (bytes <= MAX_BYTES && oldest.getValue().until() - now > 0) {
        return;
      }
      bytes -= weight(oldest.getKey(), oldest.getValue());
      all.remove();
    }
  }

  synchronized long bytes() {
    return bytes;
  }

  private static long weight(String key, Kept kept) {
    return (long) ENTRY_BYTES + key.length() + kept.reply().length;
  }
}
