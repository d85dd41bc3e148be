package org.locsip.sigcomp;

import java.nio.ByteBuffer;
import java.util.Arrays;

/** Bytes that are kept between messages (RFC 3320 3.3.3). Nobody changes its arrays. */
final class StateItem {
  /** What an item costs in state memory beside its value (RFC 3320 6.2). */
  static final int OVERHEAD = 64;

  final byte[] value;
  final int address;
  final int instruction;
  final int minimumAccessLength;
  final byte[] identifier;

  StateItem(byte[] value, int address, int instruction, int minimumAccessLength) {
    this.value = value;
    this.address = address;
    this.instruction = instruction;
    this.minimumAccessLength = minimumAccessLength;
    this.identifier =
        Checksums.sha1(
            ByteBuffer.allocate(8 + value.length)
                .putShort((short) value.length)
                .putShort((short) address)
                .putShort((short) instruction)
                .putShort((short) minimumAccessLength)
                .put(value)
                .array());
  }

  int cost() {
    return value.length + OVERHEAD;
  }

  /** This item, cut short if need be, so that it costs no more than {@code stateMemory}. */
  StateItem fittedTo(int stateMemory) {
    return cost() <= stateMemory
        ? this
        : new StateItem(
            Arrays.copyOf(value, stateMemory - OVERHEAD),
            address,
            instruction,
            minimumAccessLength);
  }

  boolean matches(byte[] partialIdentifier) {
    int length = partialIdentifier.length;
    return Arrays.equals(identifier, 0, length, partialIdentifier, 0, length);
  }
}
