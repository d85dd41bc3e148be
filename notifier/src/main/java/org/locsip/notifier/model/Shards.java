package org.locsip.notifier.model;

import java.security.SecureRandom;
import java.util.Base64;
import java.util.List;
import java.util.stream.IntStream;
import org.locsip.location.identity.UserId;

/**
 * The parts into which all state is cut. One node serves a shard at a time. The mapping is part of
 * the stored format, and of the dialogs that watchers hold.
 */
public final class Shards {
  public static final int COUNT = 256;

  private static final int TAG_BYTES = 9;
  private static final SecureRandom RANDOM = new SecureRandom();

  private static final List<ShardKey> KEYS =
      IntStream.range(0, COUNT).mapToObj(shard -> new ShardKey(tagIn(shard))).toList();

  private Shards() {}

  /** For work on a whole shard. */
  public static ShardKey keyOf(int shard) {
    return KEYS.get(shard);
  }

  public static int of(ShardKey key) {
    return ofHash(key.text().hashCode());
  }

  public static int of(UserId target) {
    return ofHash(target.uri().hashCode());
  }

  /** A random SIP token whose shard is this one, so that a dialog's tag leads to its node. */
  public static String tagIn(int shard) {
    return tagIn(shard, "");
  }

  public static String tagIn(int shard, String prefix) {
    byte[] random = new byte[TAG_BYTES];
    RANDOM.nextBytes(random);
    String stem = prefix + Base64.getUrlEncoder().encodeToString(random);
    // The hash of the stem and three more letters, worked out as String.hashCode does.
    int base = stem.hashCode() * 31 * 31 * 31;
    for (char a = 'a'; a <= 'z'; a++) {
      for (char b = 'a'; b <= 'z'; b++) {
        for (char c = 'a'; c <= 'z'; c++) {
          if (ofHash(base + (a * 31 + b) * 31 + c) == shard) {
            return stem + a + b + c;
          }
        }
      }
    }
    throw new IllegalArgumentException("there is no shard " + shard);
  }

  /** The top bits of a Fibonacci hash, which spreads consecutive numbers evenly. */
  private static int ofHash(int hash) {
    return (hash * 0x9E3779B9) >>> (Integer.SIZE - Integer.numberOfTrailingZeros(COUNT));
  }
}
