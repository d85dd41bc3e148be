package org.locsip.sigcomp;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/**
 * Signaling Compression for one SIP endpoint (RFC 3320, RFC 5049). It is safe for several threads.
 *
 * <p>A compartment holds what we know of one peer, in both directions. Its identifier is the peer's
 * {@code sigcomp-id}, or else its address (RFC 5049 9.1). It opens at its first use, and takes
 * about 80 KiB at most until it is closed.
 *
 * <p>The methods here are for datagrams. A TCP or TLS connection has a {@link SigCompStream}.
 */
public final class SigCompEndpoint {
  private final Parameters parameters;
  private final StateHandler states;
  private final Map<String, Compressor> compressors = new HashMap<>();
  private final SentMessages sent = new SentMessages();

  public SigCompEndpoint() {
    this(Parameters.OURS);
  }

  SigCompEndpoint(Parameters parameters) {
    this.parameters = parameters;
    this.states = new StateHandler(parameters.stateMemory());
  }

  /** Whether a datagram or a connection that begins so is SigComp, and not plain SIP. */
  public static boolean isSigComp(byte firstByte) {
    return (firstByte & SigCompMessage.PREFIX) == SigCompMessage.PREFIX;
  }

  /** Returns the datagram to send. Call it anew for each retransmission (RFC 5049 8). */
  public byte[] compress(String compartmentId, byte[] message) throws CompressionException {
    return compress(compartmentId, message, Transport.MESSAGE);
  }

  /** Reads a datagram. No input makes it throw. */
  public Decompressed decompress(byte[] datagram) {
    return decompress(datagram, Transport.MESSAGE);
  }

  /**
   * Lets a message save its state in the compartment, and trusts its feedback. Without this the
   * messages in both directions stay large.
   */
  public synchronized void accept(String compartmentId, Decompressed.Message message) {
    Execution execution = message.execution;
    if (execution.feedback() != null && execution.feedback().stateless()) {
      states.close(compartmentId);
    } else {
      states.apply(compartmentId, execution.requests());
    }
    compressor(compartmentId).received(execution, message.returnedFeedback);
  }

  /** Frees all that is kept for a peer, as when its registration ends (RFC 5049 9.3). */
  public synchronized void closeCompartment(String compartmentId) {
    states.close(compartmentId);
    compressors.remove(compartmentId);
    sent.close(compartmentId);
  }

  /** For one connection. It shares this endpoint's compartments, and needs no closing. */
  public SigCompStream newStream() {
    return new SigCompStream(this, parameters.decompressionMemory());
  }

  synchronized byte[] compress(String compartmentId, byte[] message, Transport transport)
      throws CompressionException {
    byte[] compressed = compressor(compartmentId).compress(message, transport);
    sent.add(compartmentId, compressed);
    return compressed;
  }

  synchronized Decompressed decompress(byte[] bytes, Transport transport) {
    try {
      SigCompMessage message = SigCompMessage.parse(bytes);
      if (message.isNack()) {
        // Not even a malformed NACK is answered, or two endpoints could go on for ever.
        return NackMessage.read(message)
            .map(this::consume)
            .orElse(new Decompressed.Nack(FailureReason.INTERNAL_ERROR, Optional.empty()));
      }
      return new Decompressed.Message(
          Udvm.run(message, transport, parameters, states), message.returnedFeedback());
    } catch (DecompressionFailure failure) {
      return new Decompressed.Failure(
          failure.reason, NackMessage.write(failure, Checksums.sha1(bytes)));
    }
  }

  private Decompressed.Nack consume(NackMessage nack) {
    Optional<String> compartmentId = sent.compartmentOf(nack.hash());
    compartmentId.ifPresent(id -> compressor(id).refused(nack.reason()));
    return new Decompressed.Nack(nack.reason(), compartmentId);
  }

  private Compressor compressor(String compartmentId) {
    return compressors.computeIfAbsent(compartmentId, id -> new Compressor());
  }
}
