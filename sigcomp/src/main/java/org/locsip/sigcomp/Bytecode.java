package org.locsip.sigcomp;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** The programs that we upload, and what the compressor must know of {@code decompressor.udvm}. */
final class Bytecode {
  static final int MIN_MATCH = 3;
  static final int MAX_MATCH = 278;

  /** A symbol is a literal byte, or this plus the length of a match. */
  static final int LENGTH_BASE = 256;

  /** The source of a match is this, an offset, or {@link #DICTIONARY_BASE} plus a position. */
  static final int LAST_OFFSET = 0;

  static final int DICTIONARY_BASE = 8192;
  static final int MAX_RING_END = 8192;

  /** Short codes go to what tags, numbers, addresses and XML names are made of. */
  static final PrefixCode SYMBOLS =
      new PrefixCode(
          new PrefixCode.Range(5, LENGTH_BASE + MIN_MATCH, LENGTH_BASE + 6),
          new PrefixCode.Range(6, '-', '>'),
          new PrefixCode.Range(6, 'a', 'z'),
          new PrefixCode.Range(8, LENGTH_BASE + 7, LENGTH_BASE + 22),
          new PrefixCode.Range(10, ' ', '_'),
          new PrefixCode.Range(13, LENGTH_BASE + 23, LENGTH_BASE + MAX_MATCH),
          new PrefixCode.Range(13, 0, 255));

  static final PrefixCode SOURCES =
      new PrefixCode(
          new PrefixCode.Range(2, LAST_OFFSET, LAST_OFFSET),
          new PrefixCode.Range(11, 1, 512),
          new PrefixCode.Range(14, DICTIONARY_BASE, DICTIONARY_BASE + 4095),
          new PrefixCode.Range(15, 0, DICTIONARY_BASE - 1));

  /** A saved state begins with the ring buffer's write pointer, in the word before the code. */
  static final int STATE_ADDRESS = SigCompMessage.FIRST_DESTINATION - 2;

  static final byte[] LZ77 =
      Assembler.assemble(
          Resources.text("decompressor.udvm")
              .replace("{symbols}", SYMBOLS.operands())
              .replace("{sources}", SOURCES.operands())
              .replace("{length_base}", String.valueOf(LENGTH_BASE))
              .replace("{dictionary_base}", String.valueOf(DICTIONARY_BASE))
              .replace("{state_address}", String.valueOf(STATE_ADDRESS))
              .replace(
                  "{dictionary_id}",
                  HexFormat.ofDelimiter(", ")
                      .withPrefix("0x")
                      .formatHex(SipDictionary.STATE.identifier, 0, 6))
              .replace("{parameters}", Parameters.OURS.encode() + ", " + Parameters.VERSION));

  /** Outputs its input. Peers may know these very bytes (RFC 4896 11). */
  static final byte[] UNCOMPRESSED =
      Assembler.assemble(
          """
      next: INPUT-BYTES 1, 64, end
            OUTPUT 64, 1
            JUMP next
      end:  BYTES 35 ; END-MESSAGE, whose operands are the zeros of unused memory
      """);

  private static final int RING_START = SigCompMessage.FIRST_DESTINATION + LZ77.length;

  private Bytecode() {}

  static int ringEnd(StateItem saved) {
    return STATE_ADDRESS + saved.value.length;
  }

  /** The ring buffer as the peer will have it, from its oldest byte to its newest. */
  static byte[] history(@Nullable StateItem saved, int ringEnd) {
    if (saved == null) {
      return new byte[ringEnd - RING_START];
    }
    byte[] memory = Arrays.copyOf(saved.value, ringEnd - STATE_ADDRESS);
    int pointer = ByteBuffer.wrap(memory).getChar();
    return ByteBuffer.allocate(ringEnd - RING_START)
        .put(memory, pointer - STATE_ADDRESS, ringEnd - pointer)
        .put(memory, RING_START - STATE_ADDRESS, pointer - RING_START)
        .array();
  }

  /** The input of {@link #LZ77}. A {@code saveNumber} of 0 saves nothing. */
  static byte[] input(int ringEnd, int saveNumber, byte[] tokens) {
    return ByteBuffer.allocate(2 + tokens.length)
        .put((byte) (ringEnd / 64))
        .put((byte) saveNumber)
        .put(tokens)
        .array();
  }
}
