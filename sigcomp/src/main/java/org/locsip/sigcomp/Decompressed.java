package org.locsip.sigcomp;

import java.util.Optional;

/** What one received SigComp message turned out to be. */
public sealed interface Decompressed {
  /**
   * A SIP message. Once its sender is known, pass it to {@link SigCompEndpoint#accept}, before the
   * answer is compressed. Until then it has changed nothing.
   */
  final class Message implements Decompressed {
    final Execution execution;
    final byte[] returnedFeedback;

    Message(Execution execution, byte[] returnedFeedback) {
      this.execution = execution;
      this.returnedFeedback = returnedFeedback;
    }

    /** Empty if the peer only sent state or feedback. */
    public byte[] bytes() {
      return execution.output().clone();
    }
  }

  /**
   * The message is lost. Send {@code nack} as it is: in a datagram to the message's source address,
   * or on the same stream, for which it is already framed.
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Failure(FailureReason reason, byte[] nack) implements Decompressed {}

  /**
   * The peer could not decompress one of our messages, and the compressor has adjusted. Over UDP,
   * SIP's retransmission repairs the loss. Over a stream, treat it as a transport error (RFC 4077
   * 2.3.2).
   *
   * @param compartmentId empty if the NACK names no message that we sent lately
   */
  record Nack(FailureReason reason, Optional<String> compartmentId) implements Decompressed {}
}
