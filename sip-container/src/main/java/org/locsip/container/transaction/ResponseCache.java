package org.locsip.container.transaction;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The Completed state (RFC 3261 17.2.2): final responses, kept for retransmitted requests.
 *
 * <p>They live for 32 s, so as objects the garbage collector would copy them many times. Instead
 * they are appended to a ring of byte pages, which is indexed by a hash table. Each entry has the
 * offset of the previous one in its bucket. An offset on a dropped page ends the chain, so nothing
 * needs to be unlinked.
 *
 * <pre>previous:8 until:8 keyLength:4 replyLength:4 key reply</pre>
 */
final class ResponseCache {
  /** Above this the oldest are dropped early. Most retransmissions come within 4 s. */
  static final int MAX_BYTES = 96 << 20;

  /** Room for any key and response that datagrams can carry. */
  private static final int PAGE_BYTES = 256 << 10;

  private static final int BUCKET_BITS = 19;
  private static final int UNTIL_AT = 8;
  private static final int KEY_LENGTH_AT = 16;
  private static final int REPLY_LENGTH_AT = 20;
  private static final int KEY_AT = 24;

  private static final class Page {
    final byte[] array = new byte[PAGE_BYTES];
    final ByteBuffer bytes = ByteBuffer.wrap(array);
    long until;
  }

  private final @Nullable Page[] pages = new Page[MAX_BYTES / PAGE_BYTES];
  private final long[] newest = new long[1 << BUCKET_BITS];
  private final long lifeNanos;

  /** So that no sender can choose keys that share a bucket. */
  private final long seed = new SecureRandom().nextLong();

  private @Nullable Page spare;

  /** Offsets count bytes and only grow. Zero, in an unused bucket, is before the start. */
  private long start = PAGE_BYTES;

  private long end = start;

  ResponseCache(long lifeNanos) {
    this.lifeNanos = lifeNanos;
  }

  @Nullable EncodedResponse find(String key, long now) {
    byte[] wanted = key.getBytes(UTF_8);
    return find(wanted, bucket(wanted), now);
  }

  private synchronized @Nullable EncodedResponse find(byte[] key, int bucket, long now) {
    for (long offset = newest[bucket]; offset >= start; ) {
      byte[] array = pageAt(offset).array;
      ByteBuffer page = pageAt(offset).bytes;
      int at = (int) (offset % PAGE_BYTES);
      int replyAt = at + KEY_AT + page.getInt(at + KEY_LENGTH_AT);
      if (Arrays.equals(array, at + KEY_AT, replyAt, key, 0, key.length)) {
        int replyEnd = replyAt + page.getInt(at + REPLY_LENGTH_AT);
        return page.getLong(at + UNTIL_AT) - now > 0
            ? new EncodedResponse(Arrays.copyOfRange(array, replyAt, replyEnd))
            : null;
      }
      offset = page.getLong(at);
    }
    return null;
  }

  void keep(String key, EncodedResponse reply, long now) {
    byte[] bytes = key.getBytes(UTF_8);
    keep(bytes, bucket(bytes), reply.bytes(), now);
  }

  /**
   * Keeps the response only if the request is neither answered nor open. A new transaction is
   * registered before it looks here, so of two racing copies the later one finds the earlier.
   */
  boolean keepIfNew(String key, EncodedResponse reply, long now, Predicate<String> isOpen) {
    byte[] bytes = key.getBytes(UTF_8);
    int bucket = bucket(bytes);
    synchronized (this) {
      boolean isNew = find(bytes, bucket, now) == null && !isOpen.test(key);
      if (isNew) {
        keep(bytes, bucket, reply.bytes(), now);
      }
      return isNew;
    }
  }

  private synchronized void keep(byte[] key, int bucket, byte[] reply, long now) {
    int length = KEY_AT + key.length + reply.length;
    if (length > PAGE_BYTES) {
      return;
    }
    if (end % PAGE_BYTES == 0 || end % PAGE_BYTES + length > PAGE_BYTES) {
      startPage(now);
    }
    Page page = pageAt(end);
    page.until = now + lifeNanos;
    page.bytes.putLong(newest[bucket]).putLong(page.until);
    page.bytes.putInt(key.length).putInt(reply.length).put(key).put(reply);
    newest[bucket] = end;
    end += length;
  }

  private void startPage(long now) {
    end += Math.floorMod(-end, PAGE_BYTES);
    trim(now);
    if (end - start == MAX_BYTES) {
      dropOldest();
    }
    Page page = spare == null ? new Page() : spare;
    spare = null;
    page.bytes.clear();
    pages[slot(end)] = page;
  }

  synchronized void trim(long now) {
    while (start < end && pageAt(start).until - now <= 0) {
      dropOldest();
    }
  }

  private void dropOldest() {
    spare = pages[slot(start)];
    pages[slot(start)] = null;
    start += PAGE_BYTES;
    end = Math.max(start, end);
  }

  synchronized long bytes() {
    return end - start;
  }

  private Page pageAt(long offset) {
    return Objects.requireNonNull(pages[slot(offset)]);
  }

  private int slot(long offset) {
    return (int) (offset / PAGE_BYTES % pages.length);
  }

  private int bucket(byte[] key) {
    long hash = seed;
    for (byte next : key) {
      hash = (Long.rotateLeft(hash, 23) ^ next) * 0x9E3779B97F4A7C15L;
    }
    return (int) (hash >>> (Long.SIZE - BUCKET_BITS));
  }
}
