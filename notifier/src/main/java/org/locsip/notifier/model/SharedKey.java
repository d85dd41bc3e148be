package org.locsip.notifier.model;

import java.time.Instant;
import java.util.Arrays;

/**
 * The key that GBA gives a terminal and us (LOCSIP 6.2.6). Nobody changes the bytes.
 *
 * @param id the B-TID
 */
@SuppressWarnings("ArrayRecordComponent")
public record SharedKey(String id, byte[] bytes, Instant expires) {
  /** On a list server, which passes the B-TID on and never learns the key (LOCSIP 6.2.4). */
  public static SharedKey passedOn(String btid) {
    return new SharedKey(btid, new byte[0], Instant.EPOCH);
  }

  public boolean isPassedOn() {
    return bytes.length == 0;
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof SharedKey key
        && id.equals(key.id)
        && expires.equals(key.expires)
        && Arrays.equals(bytes, key.bytes);
  }

  @Override
  public int hashCode() {
    return id.hashCode();
  }

  @Override
  public String toString() {
    return id;
  }
}
