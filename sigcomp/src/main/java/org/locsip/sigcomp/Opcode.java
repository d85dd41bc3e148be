package org.locsip.sigcomp;

import java.util.List;

/**
 * The UDVM's instructions, in the order of their codes (RFC 3320 9). Operands are written as there:
 * # literal, $ reference, % multitype, and &#64; address.
 */
enum Opcode {
  DECOMPRESSION_FAILURE(""),
  AND("$%"),
  OR("$%"),
  NOT("$"),
  LSHIFT("$%"),
  RSHIFT("$%"),
  ADD("$%"),
  SUBTRACT("$%"),
  MULTIPLY("$%"),
  DIVIDE("$%"),
  REMAINDER("$%"),
  SORT_ASCENDING("%%%"),
  SORT_DESCENDING("%%%"),
  SHA_1("%%%"),
  LOAD("%%"),
  MULTILOAD("%#", "%"),
  PUSH("%"),
  POP("%"),
  COPY("%%%"),
  COPY_LITERAL("%%$"),
  COPY_OFFSET("%%$"),
  MEMSET("%%%%"),
  JUMP("@"),
  COMPARE("%%@@@"),
  CALL("@"),
  RETURN(""),
  SWITCH("#%", "@"),
  CRC("%%%@"),
  INPUT_BYTES("%%@"),
  INPUT_BITS("%%@"),
  INPUT_HUFFMAN("%@#", "%%%%"),
  STATE_ACCESS("%%%%%%"),
  STATE_CREATE("%%%%%"),
  STATE_FREE("%%"),
  OUTPUT("%%"),
  END_MESSAGE("%%%%%%%");

  static final List<Opcode> BY_CODE = List.of(values());

  final String operands;

  /** The operands that follow as many times as the literal operand says. */
  final String repeated;

  Opcode(String operands) {
    this(operands, "");
  }

  Opcode(String operands, String repeated) {
    this.operands = operands;
    this.repeated = repeated;
  }
}
