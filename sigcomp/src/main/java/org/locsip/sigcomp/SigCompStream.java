package org.locsip.sigcomp;

import java.nio.ByteBuffer;
import java.util.Optional;

/**
 * SigComp on one TCP or TLS connection, which then carries no plain SIP (RFC 5049 5). Any thread
 * may compress; one thread at a time reads.
 */
public final class SigCompStream {
  private final SigCompEndpoint endpoint;
  private final RecordMarking records;
  private boolean broken;

  SigCompStream(SigCompEndpoint endpoint, int maxMessageLength) {
    this.endpoint = endpoint;
    this.records = new RecordMarking(maxMessageLength);
  }

  /** Returns the bytes to write, with their delimiter. */
  public byte[] compress(String compartmentId, byte[] message) throws CompressionException {
    return RecordMarking.frame(endpoint.compress(compartmentId, message, Transport.STREAM));
  }

  /**
   * Consumes received bytes up to the end of the next message. Call it until it is empty, and
   * accept each message before the next call, as that one may build on its state.
   *
   * <p>After a failure with {@link FailureReason#FRAMING_ERROR} close the connection: all further
   * bytes are dropped.
   *
   * @return empty once {@code received} is used up; the part of a message that it held is kept
   */
  public Optional<Decompressed> decompress(ByteBuffer received) {
    try {
      while (received.hasRemaining()) {
        int octet = received.get() & 0xFF;
        byte[] message = broken ? null : records.read(octet);
        if (message != null) {
          return Optional.of(framed(endpoint.decompress(message, Transport.STREAM)));
        }
      }
      return Optional.empty();
    } catch (DecompressionFailure failure) {
      // There is no whole message to hash.
      byte[] nack = NackMessage.write(failure, new byte[NackMessage.HASH_LENGTH]);
      return Optional.of(framed(new Decompressed.Failure(failure.reason, nack)));
    }
  }

  private Decompressed framed(Decompressed result) {
    if (result instanceof Decompressed.Failure failure) {
      broken = failure.reason() == FailureReason.FRAMING_ERROR;
      return new Decompressed.Failure(failure.reason(), RecordMarking.frame(failure.nack()));
    }
    return result;
  }
}
