package org.locsip.sigcomp;

import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * A message as it is on the wire (RFC 3320 7). It names a state item, or else uploads bytecode to
 * {@code destination}. Absent fields are empty.
 */
@SuppressWarnings("ArrayRecordComponent")
record SigCompMessage(
    byte[] returnedFeedback,
    byte[] partialIdentifier,
    byte[] bytecode,
    int destination,
    byte[] input) {
  static final int PREFIX = 0xF8;

  /** The lowest destination. In a NACK, the same four bits say version 1. */
  static final int FIRST_DESTINATION = 128;

  private static final int T_BIT = 4;

  static SigCompMessage uploading(byte[] returnedFeedback, byte[] bytecode, byte[] input) {
    return new SigCompMessage(returnedFeedback, new byte[0], bytecode, FIRST_DESTINATION, input);
  }

  static SigCompMessage accessing(byte[] returnedFeedback, StateItem state, byte[] input) {
    return new SigCompMessage(
        returnedFeedback, Arrays.copyOf(state.identifier, 6), new byte[0], 0, input);
  }

  static SigCompMessage parse(byte[] bytes) throws DecompressionFailure {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    byte first = take(in, 1)[0];
    if ((first & PREFIX) != PREFIX) {
      throw new DecompressionFailure(FailureReason.FRAMING_ERROR);
    }
    byte[] feedback =
        take(in, (first & T_BIT) == 0 ? 0 : in.hasRemaining() ? feedbackLength(bytes[1]) : 1);
    if ((first & 3) != 0) {
      byte[] identifier = take(in, 3 + 3 * (first & 3));
      return new SigCompMessage(feedback, identifier, new byte[0], 0, take(in, in.remaining()));
    }
    int field = ByteBuffer.wrap(take(in, 2)).getChar();
    if ((field & 15) == 0) {
      throw new DecompressionFailure(FailureReason.INVALID_CODE_LOCATION);
    }
    byte[] bytecode = take(in, field >> 4);
    return new SigCompMessage(
        feedback, new byte[0], bytecode, 64 * ((field & 15) + 1), take(in, in.remaining()));
  }

  /** The whole length of a feedback item that begins so (RFC 3320 7.1). */
  static int feedbackLength(int firstByte) {
    return (firstByte & 0x80) == 0 ? 1 : 1 + (firstByte & 0x7F);
  }

  boolean uploads() {
    return partialIdentifier.length == 0;
  }

  boolean isNack() {
    return uploads() && bytecode.length == 0;
  }

  int headerLength() {
    return 1
        + returnedFeedback.length
        + (uploads() ? 2 + bytecode.length : partialIdentifier.length);
  }

  int length() {
    return headerLength() + input.length;
  }

  byte[] toBytes() {
    int flags =
        (returnedFeedback.length == 0 ? 0 : T_BIT)
            | (uploads() ? 0 : partialIdentifier.length / 3 - 1);
    ByteBuffer out =
        ByteBuffer.allocate(length()).put((byte) (PREFIX | flags)).put(returnedFeedback);
    if (uploads()) {
      out.putShort((short) (bytecode.length << 4 | (destination / 64 - 1)));
    }
    return out.put(partialIdentifier).put(bytecode).put(input).array();
  }

  private static byte[] take(ByteBuffer in, int count) throws DecompressionFailure {
    if (in.remaining() < count) {
      throw new DecompressionFailure(FailureReason.MESSAGE_TOO_SHORT);
    }
    byte[] taken = new byte[count];
    in.get(taken);
    return taken;
  }
}
