package org.locsip.sigcomp;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** The UDVM's memory, with its registers, stack and byte copying (RFC 3320 8.1, 8.3, 8.4). */
final class Memory {
  static final int INPUT_BIT_ORDER = 68;

  private static final int BYTE_COPY_LEFT = 64;
  private static final int BYTE_COPY_RIGHT = 66;
  private static final int STACK_LOCATION = 70;

  private final byte[] bytes;

  Memory(int size) {
    bytes = new byte[size];
  }

  int octet(int address) throws DecompressionFailure {
    return bytes[checked(address)] & 0xFF;
  }

  int word(int address) throws DecompressionFailure {
    return octet(address) << 8 | octet(address + 1);
  }

  void setWord(int address, int value) throws DecompressionFailure {
    bytes[checked(address)] = (byte) (value >> 8);
    bytes[checked(address + 1)] = (byte) value;
  }

  /** Writes without regard to the circular buffer. */
  void load(int address, byte[] value) throws DecompressionFailure {
    for (int i = 0; i < value.length; i++) {
      bytes[checked(address + i)] = value[i];
    }
  }

  byte[] read(int address, int length) throws DecompressionFailure {
    Cursor from = new Cursor(address);
    byte[] value = new byte[length];
    for (int i = 0; i < length; i++) {
      value[i] = bytes[from.advance()];
    }
    return value;
  }

  void write(int address, byte[] value) throws DecompressionFailure {
    Cursor to = new Cursor(address);
    for (byte octet : value) {
      bytes[to.advance()] = octet;
    }
  }

  /** Copies byte by byte, and returns where the next byte would go. */
  int copy(int position, int length, int destination) throws DecompressionFailure {
    Cursor from = new Cursor(position);
    Cursor to = new Cursor(destination);
    for (int i = 0; i < length; i++) {
      bytes[to.advance()] = bytes[from.advance()];
    }
    return to.address;
  }

  /**
   * Counts backwards for COPY-OFFSET. It takes no loop, as the offset costs the sender no cycles.
   */
  int before(int address, int offset) throws DecompressionFailure {
    int left = word(BYTE_COPY_LEFT);
    int toLeft = (address - left) & 0xFFFF;
    int bufferSize = ((word(BYTE_COPY_RIGHT) - left - 1) & 0xFFFF) + 1;
    return (offset <= toLeft ? address - offset : left + Math.floorMod(toLeft - offset, bufferSize))
        & 0xFFFF;
  }

  void push(int value) throws DecompressionFailure {
    int stack = word(STACK_LOCATION);
    int fill = word(stack);
    setWord(stack + 2 + 2 * fill, value);
    setWord(stack, fill + 1);
  }

  int pop() throws DecompressionFailure {
    int stack = word(STACK_LOCATION);
    int fill = word(stack);
    if (fill == 0) {
      throw new DecompressionFailure(FailureReason.STACK_UNDERFLOW);
    }
    setWord(stack, fill - 1);
    return word(stack + 2 * fill);
  }

  /** Sorts the first of several lists of words, stably, and reorders the others in the same way. */
  void sort(int start, int lists, int length, Comparator<Integer> order)
      throws DecompressionFailure {
    if (lists == 0 || length == 0) {
      return;
    }
    int[] keys = words(start, length);
    List<Integer> permutation =
        IntStream.range(0, length)
            .boxed()
            .sorted(Comparator.comparing(i -> keys[i], order))
            .toList();
    for (int list = 0; list < lists; list++) {
      int address = start + 2 * length * list;
      int[] words = words(address, length);
      for (int i = 0; i < length; i++) {
        setWord(address + 2 * i, words[permutation.get(i)]);
      }
    }
  }

  private int[] words(int address, int count) throws DecompressionFailure {
    int[] words = new int[count];
    for (int i = 0; i < count; i++) {
      words[i] = word(address + 2 * i);
    }
    return words;
  }

  private int checked(int address) throws DecompressionFailure {
    int wrapped = address & 0xFFFF;
    if (wrapped >= bytes.length) {
      throw new DecompressionFailure(FailureReason.SEGFAULT);
    }
    return wrapped;
  }

  /** Keeps the bounds that it began with, even if the copy overwrites their registers. */
  private final class Cursor {
    private final int left;
    private final int right;
    private int address;

    Cursor(int start) throws DecompressionFailure {
      left = word(BYTE_COPY_LEFT);
      right = word(BYTE_COPY_RIGHT);
      address = start;
    }

    int advance() throws DecompressionFailure {
      int current = checked(address);
      int next = (current + 1) & 0xFFFF;
      address = next == right ? left : next;
      return current;
    }
  }
}
