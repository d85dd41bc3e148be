package org.locsip.sigcomp;

/**
 * The message is too large for SigComp (64 KiB) or for the peer's memory. Send it uncompressed;
 * over a stream, that takes another connection (RFC 5049 7).
 */
public final class CompressionException extends Exception {
  private static final long serialVersionUID = 1;

  CompressionException(int messageBytes) {
    super("The peer could not decompress a message of " + messageBytes + " bytes");
  }
}
