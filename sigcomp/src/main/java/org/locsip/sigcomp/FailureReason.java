package org.locsip.sigcomp;

import java.util.List;

/** Why a message could not be decompressed, in the order of the codes of RFC 4077 3.2. */
public enum FailureReason {
  STATE_NOT_FOUND,
  CYCLES_EXHAUSTED,
  USER_REQUESTED,
  SEGFAULT,
  TOO_MANY_STATE_REQUESTS,
  INVALID_STATE_ID_LENGTH,
  INVALID_STATE_PRIORITY,
  OUTPUT_OVERFLOW,
  STACK_UNDERFLOW,
  BAD_INPUT_BITORDER,
  DIV_BY_ZERO,
  SWITCH_VALUE_TOO_HIGH,
  TOO_MANY_BITS_REQUESTED,
  INVALID_OPERAND,
  HUFFMAN_NO_MATCH,
  MESSAGE_TOO_SHORT,
  INVALID_CODE_LOCATION,
  BYTECODES_TOO_LARGE,
  INVALID_OPCODE,
  INVALID_STATE_PROBE,
  ID_NOT_UNIQUE,
  MULTILOAD_OVERWRITTEN,
  STATE_TOO_SHORT,
  INTERNAL_ERROR,
  FRAMING_ERROR;

  private static final List<FailureReason> BY_CODE = List.of(values());

  int code() {
    return BY_CODE.indexOf(this) + 1;
  }

  /** A code that RFC 4077 does not define counts as {@link #INTERNAL_ERROR}. */
  static FailureReason of(int code) {
    return code >= 1 && code <= BY_CODE.size() ? BY_CODE.get(code - 1) : INTERNAL_ERROR;
  }
}
