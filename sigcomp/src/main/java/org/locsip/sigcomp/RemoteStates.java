package org.locsip.sigcomp;

import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * What we have asked one peer to save, and what of that it must still have.
 *
 * <p>A message that saves a state has a number, which the peer returns as feedback. Only such an
 * acknowledged state is built on, so a lost message harms no other. All states have one priority,
 * so the peer evicts the oldest. Each that we sent is counted against its memory, as it may have
 * arrived.
 */
final class RemoteStates {
  /** A save that is unacknowledged after so many messages, in either direction, counts as lost. */
  private static final int ACKNOWLEDGEMENT_WAIT = 6;

  /** The short form of a feedback item has seven bits, and 0 stands for no save. */
  private static final int MAX_NUMBER = 127;

  /** Bounds our own memory, whatever the peer offers. */
  private static final int MAX_STATE_MEMORY = Parameters.OURS.stateMemory();

  private record Save(StateItem state, int number, long sentAt) {}

  /** The oldest first. Those before the base are dropped. */
  private final Deque<Save> saves = new ArrayDeque<>();

  private boolean firstIsAcknowledged;
  private int stateMemory = Parameters.SIP_MINIMUM.stateMemory();
  private int nextNumber = 1;
  private long messages;

  /** The newest acknowledged state, unless later saves may have evicted it. */
  @Nullable StateItem base() {
    return firstIsAcknowledged ? saves.getFirst().state : null;
  }

  /**
   * The number for a message that should save a state of this cost, or else 0. A save that would
   * evict the base or another save waits until none is awaiting its acknowledgement.
   *
   * @param worthTheBase whether the message has enough new text to give up the base for
   */
  int numberToSave(int cost, boolean worthTheBase) {
    if (used() + cost <= stateMemory) {
      return nextNumber;
    }
    boolean awaiting =
        saves.stream()
            .skip(firstIsAcknowledged ? 1 : 0)
            .anyMatch(save -> messages - save.sentAt < ACKNOWLEDGEMENT_WAIT);
    return cost <= stateMemory && !awaiting && (worthTheBase || !firstIsAcknowledged)
        ? nextNumber
        : 0;
  }

  void sent(@Nullable StateItem saved) {
    messages++;
    if (saved != null) {
      saves.addLast(new Save(saved, nextNumber, messages));
      nextNumber = nextNumber % MAX_NUMBER + 1;
      evict();
    }
  }

  void received(byte[] returnedFeedback) {
    messages++;
    if (returnedFeedback.length == 1
        && saves.stream().anyMatch(save -> save.number == returnedFeedback[0])) {
      while (saves.getFirst().number != returnedFeedback[0]) {
        saves.removeFirst();
      }
      firstIsAcknowledged = true;
    }
  }

  void resize(int offered) {
    stateMemory = Math.min(offered, MAX_STATE_MEMORY);
    evict();
  }

  void forget() {
    saves.clear();
    firstIsAcknowledged = false;
  }

  private void evict() {
    while (used() > stateMemory) {
      saves.removeFirst();
      firstIsAcknowledged = false;
    }
  }

  private int used() {
    return saves.stream().mapToInt(save -> save.state.cost()).sum();
  }
}
