package org.locsip.sigcomp;

import java.util.Optional;

/** The resources that a decompressor offers (RFC 3320 3.3.1). Sizes are in bytes. */
record Parameters(int cyclesPerBit, int decompressionMemory, int stateMemory) {
  /** SigComp with NACK (RFC 4077 2.4). */
  static final int VERSION = 2;

  /** What every SIP endpoint offers (RFC 5049 4). */
  static final Parameters SIP_MINIMUM = new Parameters(16, 8192, 2048);

  static final Parameters OURS = new Parameters(16, 65536, 32768);

  /** Empty for a byte that announces nothing. */
  static Optional<Parameters> decode(int octet) {
    int decompression = (octet >> 3) & 7;
    int state = octet & 7;
    return decompression == 0
        ? Optional.empty()
        : Optional.of(
            new Parameters(
                16 << (octet >> 6), 1024 << decompression, state == 0 ? 0 : 1024 << state));
  }

  int encode() {
    return log2(cyclesPerBit / 16) << 6
        | log2(decompressionMemory / 1024) << 3
        | log2(stateMemory / 1024);
  }

  /** Negative if the message itself does not fit. */
  int udvmMemory(Transport transport, int messageBytes) {
    int free = decompressionMemory - messageBytes;
    return Math.min(
        65536, transport == Transport.STREAM && free >= 0 ? decompressionMemory / 2 : free);
  }

  private static int log2(int powerOfTwo) {
    return powerOfTwo == 0 ? 0 : Integer.numberOfTrailingZeros(powerOfTwo);
  }
}
