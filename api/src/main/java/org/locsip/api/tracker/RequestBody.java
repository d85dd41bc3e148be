package org.locsip.api.tracker;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;

/**
 * Collects a body in bounded memory. Of one that is too large it keeps the start and the end, since
 * the token may stand at either and decides the answer.
 */
final class RequestBody {
  static final int MAX_BYTES = 256 * 1024;
  private static final int END_BYTES = 1024;

  private final ByteArrayOutputStream start = new ByteArrayOutputStream();
  private byte[] end = {};

  void append(byte[] chunk, int length) {
    int fitting = Math.min(length, MAX_BYTES - start.size());
    start.write(chunk, 0, fitting);
    if (fitting < length) {
      byte[] joined = Arrays.copyOf(end, end.length + length - fitting);
      System.arraycopy(chunk, fitting, joined, end.length, length - fitting);
      end = Arrays.copyOfRange(joined, Math.max(0, joined.length - END_BYTES), joined.length);
    }
  }

  boolean isTooLarge() {
    return end.length > 0;
  }

  byte[] bytes() {
    byte[] kept = Arrays.copyOf(start.toByteArray(), start.size() + end.length);
    System.arraycopy(end, 0, kept, start.size(), end.length);
    return kept;
  }
}
