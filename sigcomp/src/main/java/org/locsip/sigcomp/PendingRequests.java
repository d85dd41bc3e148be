package org.locsip.sigcomp;

import java.util.ArrayList;
import java.util.List;

/**
 * The STATE-CREATE and STATE-FREE requests of one message. Their bytes are read only at END-MESSAGE
 * (RFC 4896 4.1).
 */
final class PendingRequests {
  private static final int MAX_OF_A_KIND = 4;
  private static final int RESERVED_PRIORITY = 65535;

  private interface Pending {
    StateRequest read(Memory memory) throws DecompressionFailure;
  }

  private final List<Pending> requests = new ArrayList<>();
  private int creations;
  private int frees;

  static boolean isValidCreation(int minimumAccessLength, int priority) {
    return isIdentifierLength(minimumAccessLength) && priority != RESERVED_PRIORITY;
  }

  static void checkIdentifierLength(int length) throws DecompressionFailure {
    if (!isIdentifierLength(length)) {
      throw new DecompressionFailure(FailureReason.INVALID_STATE_ID_LENGTH);
    }
  }

  void create(int length, int address, int instruction, int minimumAccessLength, int priority)
      throws DecompressionFailure {
    checkIdentifierLength(minimumAccessLength);
    if (priority == RESERVED_PRIORITY) {
      throw new DecompressionFailure(FailureReason.INVALID_STATE_PRIORITY);
    }
    add(
        ++creations,
        memory ->
            new StateRequest.Create(
                new StateItem(
                    memory.read(address, length), address, instruction, minimumAccessLength),
                priority));
  }

  void free(int identifierStart, int identifierLength) throws DecompressionFailure {
    checkIdentifierLength(identifierLength);
    add(++frees, memory -> new StateRequest.Free(memory.read(identifierStart, identifierLength)));
  }

  List<StateRequest> read(Memory memory) throws DecompressionFailure {
    List<StateRequest> read = new ArrayList<>();
    for (Pending request : requests) {
      read.add(request.read(memory));
    }
    return read;
  }

  private void add(int ofItsKind, Pending request) throws DecompressionFailure {
    if (ofItsKind > MAX_OF_A_KIND) {
      throw new DecompressionFailure(FailureReason.TOO_MANY_STATE_REQUESTS);
    }
    requests.add(request);
  }

  private static boolean isIdentifierLength(int length) {
    return length >= 6 && length <= 20;
  }
}
