package org.locsip.stress.fuzz;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;

/** Makes an input from binary samples: it flips bits, and replaces, drops and splices bytes. */
record ByteMutator(List<byte[]> samples, RandomGenerator random) {
  /** The bounds of the forms in which UDVM operands are written. */
  private static final int[] EXTREMES = {
    0, 1, 0x3F, 0x40, 0x7F, 0x80, 0x81, 0x8F, 0xBF, 0xC0, 0xE0, 0xFF
  };

  byte[] next() {
    byte[] bytes = sample();
    do {
      bytes = change(bytes);
    } while (random.nextBoolean() && bytes.length > 0);
    return bytes;
  }

  private byte[] change(byte[] bytes) {
    int at = random.nextInt(bytes.length);
    return switch (random.nextInt(10)) {
      case 0 -> splice(bytes, at, random.nextInt(bytes.length - at + 1));
      case 1 -> splice(bytes, at, 0, piece(sample()));
      case 2, 3 -> splice(bytes, at, 1, (byte) EXTREMES[random.nextInt(EXTREMES.length)]);
      case 4, 5 -> splice(bytes, at, 1, (byte) random.nextInt(256));
      default -> splice(bytes, at, 1, (byte) (bytes[at] ^ (1 << random.nextInt(8))));
    };
  }

  private byte[] sample() {
    return samples.get(random.nextInt(samples.size()));
  }

  private byte[] piece(byte[] bytes) {
    int start = random.nextInt(bytes.length);
    return Arrays.copyOfRange(bytes, start, Math.min(bytes.length, start + 1 + random.nextInt(24)));
  }

  private static byte[] splice(byte[] bytes, int at, int removed, byte... inserted) {
    return ByteBuffer.allocate(bytes.length - removed + inserted.length)
        .put(bytes, 0, at)
        .put(inserted)
        .put(bytes, at + removed, bytes.length - at - removed)
        .array();
  }
}
