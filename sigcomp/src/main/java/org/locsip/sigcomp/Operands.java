package org.locsip.sigcomp;

/** Decodes the operands of one instruction, in order (RFC 3320 8.5). */
final class Operands {
  private final Memory memory;
  private final int instruction;
  private int position;

  Operands(Memory memory, int instruction) {
    this.memory = memory;
    this.instruction = instruction;
    this.position = instruction + 1;
  }

  /** The address after what has been decoded. */
  int end() {
    return position & 0xFFFF;
  }

  /** One value for each character of {@code types}. That of a reference is its address. */
  int[] next(String types) throws DecompressionFailure {
    int[] values = new int[types.length()];
    for (int i = 0; i < values.length; i++) {
      values[i] =
          switch (types.charAt(i)) {
            case '#' -> literal(1);
            case '$' -> literal(2);
            case '@' -> (instruction + multitype()) & 0xFFFF;
            default -> multitype();
          };
    }
    return values;
  }

  /** How long the instruction is if {@code count} multitype operands follow. Consumes nothing. */
  int lengthWith(int count) throws DecompressionFailure {
    int end = position;
    for (int i = 0; i < count; i++) {
      int first = memory.octet(end);
      end += first == 0x80 || first == 0x81 ? 3 : first >= 0x90 && first < 0xE0 ? 2 : 1;
    }
    return end - instruction;
  }

  /** A reference has the forms of a literal, but its short ones count in words. */
  private int literal(int scale) throws DecompressionFailure {
    int first = octet();
    if (first < 0x80) {
      return scale * first;
    } else if (first < 0xC0) {
      return scale * extended(first & 0x3F);
    } else if (first == 0xC0) {
      return extended(octet());
    }
    throw new DecompressionFailure(FailureReason.INVALID_OPERAND);
  }

  int multitype() throws DecompressionFailure {
    int first = octet();
    if (first < 0x40) {
      return first;
    } else if (first < 0x80) {
      return memory.word(2 * (first & 0x3F));
    } else if (first == 0x80) {
      return extended(octet());
    } else if (first == 0x81) {
      return memory.word(extended(octet()));
    } else if (first < 0x86) {
      throw new DecompressionFailure(FailureReason.INVALID_OPERAND);
    } else if (first < 0x90) {
      return 1 << (first & 0x0F);
    } else if (first < 0xA0) {
      return 61440 + extended(first & 0x0F);
    } else if (first < 0xC0) {
      return extended(first & 0x1F);
    } else if (first < 0xE0) {
      return memory.word(extended(first & 0x1F));
    }
    return 65504 + (first & 0x1F);
  }

  private int extended(int high) throws DecompressionFailure {
    return high << 8 | octet();
  }

  private int octet() throws DecompressionFailure {
    return memory.octet(position++);
  }
}
