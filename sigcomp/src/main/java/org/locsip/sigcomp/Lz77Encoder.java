package org.locsip.sigcomp;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Writes a message as the tokens of {@code decompressor.udvm}: literals, and matches in the history
 * or the dictionary. It takes the shortest path through the message, counted in bits.
 */
final class Lz77Encoder {
  private static final int MAX_CANDIDATES = 48;
  private static final MatchIndex DICTIONARY =
      new MatchIndex(Arrays.copyOf(SipDictionary.STATE.value, SipDictionary.STRINGS_LENGTH));

  /** The last token of a path, with the bits and the last offset of the whole path. */
  private record Token(
      @Nullable Token previous, int symbol, int source, int bits, int lastOffset) {}

  /** The history, and then the message. */
  private final byte[] text;

  private final int window;
  private final int maxMatch;
  private final MatchIndex index;

  /** For each length of the message, the shortest path that has been found to it. */
  private final Token[] best;

  private Lz77Encoder(byte[] history, byte[] message, int maxMatch) {
    this.text =
        ByteBuffer.allocate(history.length + message.length).put(history).put(message).array();
    this.window = history.length;
    this.maxMatch = maxMatch;
    this.index = new MatchIndex(text);
    this.best = new Token[message.length + 1];
    Arrays.fill(best, new Token(null, 0, 0, Integer.MAX_VALUE, 0));
    best[0] = new Token(null, 0, 0, 0, 0);
  }

  /** {@code history} is the whole ring buffer, so its length is also the greatest offset. */
  static byte[] encode(byte[] history, byte[] message, int maxMatch) {
    Lz77Encoder encoder = new Lz77Encoder(history, message, maxMatch);
    for (int done = 0; done < message.length; done++) {
      encoder.extend(done);
    }
    return write(encoder.best[message.length]);
  }

  private void extend(int done) {
    int position = window + done;
    int literal = text[position] & 0xFF;
    Token path = best[done];
    int bits = path.bits + Bytecode.SYMBOLS.bits(literal);
    if (bits < best[done + 1].bits) {
      best[done + 1] = new Token(path, literal, 0, bits, path.lastOffset);
    }
    int limit = Math.min(maxMatch, text.length - position);
    if (limit < Bytecode.MIN_MATCH) {
      return;
    }
    int covered = Bytecode.MIN_MATCH - 1;
    if (path.lastOffset != 0) {
      int length = index.matchLength(position - path.lastOffset, text, position, limit);
      covered = offer(done, covered, length, Bytecode.LAST_OFFSET);
    }
    int candidate = index.before(position);
    for (int i = 0; i < MAX_CANDIDATES && candidate >= done && covered < limit; i++) {
      covered =
          offer(
              done,
              covered,
              index.matchLength(candidate, text, position, limit),
              position - candidate);
      candidate = index.before(candidate);
    }
    candidate = DICTIONARY.last(text, position);
    for (int i = 0; i < MAX_CANDIDATES && candidate != MatchIndex.NONE; i++) {
      covered =
          offer(
              done,
              covered,
              DICTIONARY.matchLength(candidate, text, position, limit),
              Bytecode.DICTIONARY_BASE + candidate);
      candidate = DICTIONARY.before(candidate);
    }
  }

  /** Tries the lengths that no earlier source has covered, and returns the longest so far. */
  private int offer(int done, int covered, int longest, int source) {
    Token path = best[done];
    int lastOffset =
        source == Bytecode.LAST_OFFSET || source >= Bytecode.DICTIONARY_BASE
            ? path.lastOffset
            : source;
    int bitsBeforeLength = path.bits + Bytecode.SOURCES.bits(source);
    for (int length = covered + 1; length <= longest; length++) {
      int symbol = Bytecode.LENGTH_BASE + length;
      int bits = bitsBeforeLength + Bytecode.SYMBOLS.bits(symbol);
      if (bits < best[done + length].bits) {
        best[done + length] = new Token(path, symbol, source, bits, lastOffset);
      }
    }
    return Math.max(covered, longest);
  }

  /**
   * The padding is ones: too few of them for a symbol, so the bytecode finds its input at an end.
   */
  private static byte[] write(Token last) {
    byte[] out = new byte[(last.bits + 7) / 8];
    Arrays.fill(out, (byte) 0xFF);
    for (Token token = last; token.previous != null; token = token.previous) {
      int position = write(out, token.previous.bits, Bytecode.SYMBOLS, token.symbol);
      if (token.symbol >= Bytecode.LENGTH_BASE) {
        write(out, position, Bytecode.SOURCES, token.source);
      }
    }
    return out;
  }

  private static int write(byte[] ones, int start, PrefixCode code, int value) {
    int word = code.code(value);
    int position = start;
    for (int bit = code.bits(value) - 1; bit >= 0; bit--, position++) {
      if (((word >> bit) & 1) == 0) {
        ones[position / 8] ^= (byte) (0x80 >> (position % 8));
      }
    }
    return position;
  }
}
