package org.locsip.sigcomp;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Compresses the messages of one compartment (RFC 3320 5).
 *
 * <p>Each message is first run through our own UDVM, with the peer's resources. That proves that
 * the peer can decompress it, and yields the state that the peer will save.
 */
final class Compressor {
  private static final int SMALL_RING_END = 2048;

  /** A match of this length brings more cycles than it costs, even in the fewest bits. */
  private static final int SELF_PAYING_MATCH = 64;

  /** A message that keeps more than a fifth of its size has much that the base lacks. */
  private static final int NEW_TEXT_RATIO = 5;

  private record Candidate(SigCompMessage message, @Nullable StateItem saved) {}

  private final RemoteStates remote = new RemoteStates();
  private Parameters peer = Parameters.SIP_MINIMUM;
  private byte[] feedbackToReturn = new byte[0];
  private boolean bytecodeRefused;

  byte[] compress(byte[] message, Transport transport) throws CompressionException {
    if (message.length > Udvm.MAX_OUTPUT) {
      throw new CompressionException(message.length);
    }
    Candidate chosen = bytecodeRefused ? null : compressed(message, transport);
    // A message that saves state may grow by the bytecode, which the later ones are then spared.
    if (chosen == null || chosen.message.input().length > message.length + 2) {
      chosen =
          verified(
              SigCompMessage.uploading(feedbackToReturn, Bytecode.UNCOMPRESSED, message),
              null,
              message,
              transport);
    }
    if (chosen == null) {
      throw new CompressionException(message.length);
    }
    bytecodeRefused = false;
    remote.sent(chosen.saved);
    return chosen.message.toBytes();
  }

  /** Takes the feedback of a message that the application has accepted from this peer. */
  void received(Execution execution, byte[] returnedFeedback) {
    if (execution.feedback() != null) {
      feedbackToReturn = execution.feedback().item();
    }
    if (execution.parameters() != null) {
      assume(execution.parameters());
    }
    remote.received(returnedFeedback);
  }

  /**
   * The peer may have restarted, or be another server now, so all that we knew of it goes. If it
   * was not state that it lacked, the next message, usually the retransmission, is not compressed.
   */
  void refused(FailureReason reason) {
    remote.forget();
    assume(Parameters.SIP_MINIMUM);
    bytecodeRefused = reason != FailureReason.STATE_NOT_FOUND;
  }

  private void assume(Parameters parameters) {
    peer = parameters;
    remote.resize(parameters.stateMemory());
  }

  /** Later attempts need fewer of the peer's cycles, and then less of its memory. */
  private @Nullable Candidate compressed(byte[] message, Transport transport) {
    // Half the state memory, so that a new state fits beside the one that it builds on.
    int ringEnd =
        Math.min(
            Math.min(Bytecode.MAX_RING_END, peer.decompressionMemory() / 2),
            Math.max(SMALL_RING_END, peer.stateMemory() / 2));
    StateItem base = remote.base();
    if (base != null && Bytecode.ringEnd(base) > ringEnd) {
      base = null;
    }
    Candidate candidate = lz77(message, transport, base, ringEnd, Bytecode.MAX_MATCH);
    if (candidate == null) {
      candidate = lz77(message, transport, base, ringEnd, SELF_PAYING_MATCH);
    }
    return candidate != null
        ? candidate
        : lz77(message, transport, null, SMALL_RING_END / 2, SELF_PAYING_MATCH);
  }

  private @Nullable Candidate lz77(
      byte[] message, Transport transport, @Nullable StateItem base, int ringEnd, int maxMatch) {
    byte[] tokens = Lz77Encoder.encode(Bytecode.history(base, ringEnd), message, maxMatch);
    int cost = ringEnd - Bytecode.STATE_ADDRESS + StateItem.OVERHEAD;
    int number =
        remote.numberToSave(cost, base == null || tokens.length * NEW_TEXT_RATIO > message.length);
    byte[] input = Bytecode.input(ringEnd, number, tokens);
    return verified(
        base == null
            ? SigCompMessage.uploading(feedbackToReturn, Bytecode.LZ77, input)
            : SigCompMessage.accessing(feedbackToReturn, base, input),
        base,
        message,
        transport);
  }

  /** Null if the peer's memory or cycles would not suffice. */
  private @Nullable Candidate verified(
      SigCompMessage compressed, @Nullable StateItem base, byte[] message, Transport transport) {
    Execution execution;
    try {
      execution =
          Udvm.run(
              compressed,
              transport,
              peer,
              base == null ? new StateHandler(0) : new StateHandler(0, base));
    } catch (DecompressionFailure failure) {
      return null;
    }
    if (!Arrays.equals(execution.output(), message)) {
      throw new IllegalStateException("The compressor and its bytecode disagree");
    }
    boolean saves = !execution.requests().isEmpty();
    return new Candidate(
        compressed, saves ? ((StateRequest.Create) execution.requests().get(0)).item() : null);
  }
}
