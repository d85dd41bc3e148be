package org.locsip.sigcomp;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The rest of a SigComp message, as the INPUT instructions take it (RFC 3320 8.2). */
final class CompressedInput {
  static final int EXHAUSTED = -1;

  private final byte[] bytes;
  private int bitPosition;
  private int bitsDelivered;
  private boolean lowBitsFirst;

  CompressedInput(byte[] bytes) {
    this.bytes = bytes;
  }

  /** Discarded bits do not count. */
  int bitsDelivered() {
    return bitsDelivered;
  }

  /** Sets the P bit. A change discards the rest of the current byte. */
  void order(boolean lowFirst) {
    if (lowFirst != lowBitsFirst) {
      discardFraction();
      lowBitsFirst = lowFirst;
    }
  }

  /** Null if too few are left; those stay (RFC 4896 3.1). */
  byte @Nullable [] bytes(int count) {
    discardFraction();
    int start = bitPosition / 8;
    if (count > bytes.length - start) {
      return null;
    }
    bitPosition += 8 * count;
    bitsDelivered += 8 * count;
    return Arrays.copyOfRange(bytes, start, start + count);
  }

  /** {@link #EXHAUSTED} if too few are left; those stay. */
  int bits(int count, boolean leastSignificantFirst) {
    if (count > 8 * bytes.length - bitPosition) {
      return EXHAUSTED;
    }
    int value = 0;
    for (int i = 0; i < count; i++, bitPosition++) {
      int shift = lowBitsFirst ? bitPosition % 8 : 7 - bitPosition % 8;
      int bit = (bytes[bitPosition / 8] >> shift) & 1;
      value |= bit << (leastSignificantFirst ? i : count - 1 - i);
    }
    bitsDelivered += count;
    return value;
  }

  private void discardFraction() {
    bitPosition = (bitPosition + 7) & ~7;
  }
}
