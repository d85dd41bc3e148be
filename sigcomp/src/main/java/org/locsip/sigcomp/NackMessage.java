package org.locsip.sigcomp;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;

/**
 * A negative acknowledgement (RFC 4077 3.1).
 *
 * @param hash the SHA-1 of the message that failed
 */
@SuppressWarnings("ArrayRecordComponent")
record NackMessage(FailureReason reason, byte[] hash) {
  static final int HASH_LENGTH = 20;

  private static final int HASH_START = 4;

  /** Empty if it is cut short, or of a version that we do not know. */
  static Optional<NackMessage> read(SigCompMessage message) {
    byte[] fields = message.input();
    if (message.destination() != SigCompMessage.FIRST_DESTINATION
        || fields.length < HASH_START + HASH_LENGTH) {
      return Optional.empty();
    }
    return Optional.of(
        new NackMessage(
            FailureReason.of(fields[0]),
            Arrays.copyOfRange(fields, HASH_START, HASH_START + HASH_LENGTH)));
  }

  static byte[] write(DecompressionFailure failure, byte[] hash) {
    ByteBuffer fields =
        ByteBuffer.allocate(HASH_START + HASH_LENGTH + failure.details.length)
            .put((byte) failure.reason.code())
            .put((byte) failure.opcode)
            .putShort((short) failure.address)
            .put(hash)
            .put(failure.details);
    return SigCompMessage.uploading(new byte[0], new byte[0], fields.array()).toBytes();
  }
}
