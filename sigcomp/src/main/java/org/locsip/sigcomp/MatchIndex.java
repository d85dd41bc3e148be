package org.locsip.sigcomp;

import java.util.Arrays;

/** Hash chains: finds the earlier places of a text that may begin with the same three bytes. */
final class MatchIndex {
  static final int NONE = -1;

  private static final int HASH_BITS = 12;

  private final byte[] text;
  private final int[] newest = new int[1 << HASH_BITS];
  private final int[] older;

  MatchIndex(byte[] text) {
    this.text = text;
    this.older = new int[text.length];
    Arrays.fill(newest, NONE);
    Arrays.fill(older, NONE);
    for (int i = 0; i + Bytecode.MIN_MATCH <= text.length; i++) {
      int hash = hash(text, i);
      older[i] = newest[hash];
      newest[hash] = i;
    }
  }

  /** The last candidate for the three bytes at {@code position} of another text. */
  int last(byte[] other, int position) {
    return newest[hash(other, position)];
  }

  int before(int position) {
    return older[position];
  }

  /** How many bytes agree, up to {@code limit}. */
  int matchLength(int candidate, byte[] other, int position, int limit) {
    int length = Math.min(limit, text.length - candidate);
    int mismatch =
        Arrays.mismatch(text, candidate, candidate + length, other, position, position + length);
    return mismatch < 0 ? length : mismatch;
  }

  private static int hash(byte[] bytes, int at) {
    return (((bytes[at] * 257 + bytes[at + 1]) * 257 + bytes[at + 2]) * 0x9E3779B1)
        >>> (32 - HASH_BITS);
  }
}
