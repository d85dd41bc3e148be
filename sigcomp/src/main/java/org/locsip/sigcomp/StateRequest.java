package org.locsip.sigcomp;

/** What bytecode asks of the state handler (RFC 3320 9.4.9). */
sealed interface StateRequest {
  record Create(StateItem item, int priority) implements StateRequest {}

  @SuppressWarnings("ArrayRecordComponent")
  record Free(byte[] partialIdentifier) implements StateRequest {}
}
