package org.locsip.sigcomp;

import java.util.List;

/**
 * A canonical Huffman code that INPUT-HUFFMAN can read. Each range of values has one length of
 * code. A value that lies in several ranges is written with the first.
 */
final class PrefixCode {
  /** The values from {@code first} to {@code last}, inclusive. */
  record Range(int bits, int first, int last) {}

  private final List<Range> ranges;
  private final int[] firstCodes;

  /** The ranges are in the order of their lengths. */
  PrefixCode(Range... ranges) {
    this.ranges = List.of(ranges);
    this.firstCodes = new int[ranges.length];
    for (int i = 1; i < ranges.length; i++) {
      Range before = ranges[i - 1];
      firstCodes[i] =
          (firstCodes[i - 1] + before.last - before.first + 1) << (ranges[i].bits - before.bits);
    }
  }

  int bits(int value) {
    return ranges.get(indexOf(value)).bits;
  }

  int code(int value) {
    int index = indexOf(value);
    return firstCodes[index] + value - ranges.get(index).first;
  }

  /** The operands of INPUT-HUFFMAN, from its count on. */
  String operands() {
    StringBuilder text = new StringBuilder().append(ranges.size());
    int bitsRead = 0;
    for (int i = 0; i < ranges.size(); i++) {
      Range range = ranges.get(i);
      int lastCode = firstCodes[i] + range.last - range.first;
      for (int operand : new int[] {range.bits - bitsRead, firstCodes[i], lastCode, range.first}) {
        text.append(", ").append(operand);
      }
      bitsRead = range.bits;
    }
    return text.toString();
  }

  private int indexOf(int value) {
    int index = 0;
    while (value < ranges.get(index).first || value > ranges.get(index).last) {
      index++;
    }
    return index;
  }
}
