package org.locsip.accounts;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.HexFormat;
import java.util.TreeMap;
import javax.crypto.KeyGenerator;
import javax.crypto.Mac;

/**
 * Digest nonces that cost no memory until a login succeeds with one.
 *
 * <p>A nonce is its serial number, which is the microsecond of its issue, and a MAC over that and
 * the client's address. So it also shows that the client receives at that address, which a UDP
 * source alone does not. The key ends with the process, as does the record of the counts used.
 */
final class Nonces {
  static final Duration LIFETIME = Duration.ofMinutes(5);

  /** Past this many in use, the oldest expire early. */
  static final int MAX_IN_USE = 100_000;

  private static final String HMAC = "HmacSHA256";
  private static final int SERIAL_DIGITS = 16;
  private static final int MAC_BYTES = 16;

  /**
   * The counts used with one nonce. Requests may overtake each other, so this is the sliding window
   * of RFC 4303 3.4.3: bit n stands for the count that is n below the highest.
   */
  private record UsedCounts(long highest, long bits) {
    static final UsedCounts NONE = new UsedCounts(0, 1);

    boolean has(long count) {
      long below = highest - count;
      return below >= Long.SIZE || (below >= 0 && (bits >>> below & 1) == 1);
    }

    UsedCounts with(long count) {
      long above = count - highest;
      return above <= 0
          ? new UsedCounts(highest, bits | 1L << -above)
          : new UsedCounts(count, (above < Long.SIZE ? bits << above : 0) | 1);
    }
  }

  private final InstantSource clock;
  private final Mac mac;
  private final TreeMap<Long, UsedCounts> inUse = new TreeMap<>();
  private long lastIssued;

  /** This serial number and all below it. It only grows, even if the clock is set back. */
  private long expiredUpTo = Long.MIN_VALUE;

  Nonces(InstantSource clock) {
    this.clock = clock;
    try {
      mac = Mac.getInstance(HMAC);
      mac.init(KeyGenerator.getInstance(HMAC).generateKey());
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every Java has " + HMAC, e);
    }
  }

  synchronized String issue(String address) {
    lastIssued = Math.max(Math.max(lastIssued, expiredUpTo) + 1, micros(clock.instant()));
    return signed(HexFormat.of().toHexDigits(lastIssued), address);
  }

  /**
   * Whether it was issued to this address, has not expired, and has not been used with this count.
   */
  synchronized boolean isFresh(String nonce, long count, String address) {
    String serial = nonce.substring(0, Math.min(nonce.length(), SERIAL_DIGITS));
    if (!MessageDigest.isEqual(signed(serial, address).getBytes(UTF_8), nonce.getBytes(UTF_8))) {
      return false;
    }
    expireUpTo(micros(clock.instant().minus(LIFETIME)));
    return serial(nonce) > expiredUpTo
        && !inUse.getOrDefault(serial(nonce), UsedCounts.NONE).has(count);
  }

  /** Uses the count up. False if it is not fresh, as when a replay has come first. */
  synchronized boolean use(String nonce, long count, String address) {
    if (!isFresh(nonce, count, address)) {
      return false;
    }
    inUse.put(serial(nonce), inUse.getOrDefault(serial(nonce), UsedCounts.NONE).with(count));
    if (inUse.size() > MAX_IN_USE) {
      expireUpTo(inUse.firstKey());
    }
    return true;
  }

  private void expireUpTo(long serial) {
    expiredUpTo = Math.max(expiredUpTo, serial);
    inUse.headMap(expiredUpTo, true).clear();
  }

  private String signed(String serial, String address) {
    byte[] signature = mac.doFinal((serial + " " + address).getBytes(UTF_8));
    return serial + HexFormat.of().formatHex(signature, 0, MAC_BYTES);
  }

  private static long serial(String nonce) {
    return HexFormat.fromHexDigitsToLong(nonce, 0, SERIAL_DIGITS);
  }

  private static long micros(Instant time) {
    return ChronoUnit.MICROS.between(Instant.EPOCH, time);
  }
}
