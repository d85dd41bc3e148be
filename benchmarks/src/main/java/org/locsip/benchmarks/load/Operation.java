package org.locsip.benchmarks.load;

import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;

/** One request, with all that must come of it. */
final class Operation {
  final SimulatedTarget target;
  final String callId;
  final byte[] request;

  /** The Call-IDs of the dialogs in which a NOTIFY is still to come. */
  final Set<String> awaited = new HashSet<>();

  /** What each of those NOTIFYs must hold. */
  final String position;

  final boolean emergency;
  final Consumer<ReceivedMessage> onSuccess;
  boolean answered;
  long sentAt;
  long repeatAt;

  Operation(
      SimulatedTarget target,
      String callId,
      byte[] request,
      String position,
      boolean emergency,
      Consumer<ReceivedMessage> onSuccess) {
    this.target = target;
    this.callId = callId;
    this.request = request;
    this.position = position;
    this.emergency = emergency;
    this.onSuccess = onSuccess;
  }

  boolean isComplete() {
    return answered && awaited.isEmpty();
  }
}
