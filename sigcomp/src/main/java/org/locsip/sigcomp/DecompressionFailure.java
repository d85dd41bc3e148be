package org.locsip.sigcomp;

/** Ends a decompression (RFC 3320 8.7), with what the NACK will say. */
final class DecompressionFailure extends Exception {
  private static final long serialVersionUID = 1;

  final FailureReason reason;
  final byte[] details;

  /** Of the failed instruction; both are 0 if the UDVM had not started. */
  final int opcode;

  final int address;

  DecompressionFailure(FailureReason reason, byte... details) {
    this(reason, details, 0, 0);
  }

  private DecompressionFailure(FailureReason reason, byte[] details, int opcode, int address) {
    super(reason.name(), null, false, false);
    this.reason = reason;
    this.details = details;
    this.opcode = opcode;
    this.address = address;
  }

  DecompressionFailure at(int failedOpcode, int failedAddress) {
    return new DecompressionFailure(reason, details, failedOpcode, failedAddress);
  }
}
