package org.locsip.notifier.event;

/** The states of a subscription at its notifier (RFC 6665 4.2), and the only ways between them. */
public enum SubscriptionState {
  /** It is being stored, or its first notification is not due yet. */
  STARTING,
  ACTIVE,
  /** It has expired or been unsubscribed. What waits is sent, and then the last state. */
  ENDING,
  /** The notifier has ended it. Only a last notification without any state is sent. */
  ABORTING,
  ENDED,
  /** Its shard has left this node. If it is stored, the next node resumes it. */
  MOVED;

  /** What can happen to a subscription. */
  enum Input {
    ACTIVATE,
    END,
    ABORT,
    FINISH,
    RELEASE
  }

  /** A row for each state, and a column for each input, in the order of their declarations. */
  private static final SubscriptionState[][] TRANSITIONS = {
    // ACTIVATE, END, ABORT, FINISH, RELEASE
    /* STARTING */ {ACTIVE, ENDING, ABORTING, ENDED, MOVED},
    /* ACTIVE   */ {ACTIVE, ENDING, ABORTING, ENDED, MOVED},
    /* ENDING   */ {ENDING, ENDING, ABORTING, ENDED, MOVED},
    /* ABORTING */ {ABORTING, ABORTING, ABORTING, ENDED, MOVED},
    /* ENDED    */ {ENDED, ENDED, ENDED, ENDED, ENDED},
    /* MOVED    */ {MOVED, MOVED, MOVED, MOVED, MOVED},
  };

  @SuppressWarnings("EnumOrdinal")
  SubscriptionState after(Input input) {
    return TRANSITIONS[ordinal()][input.ordinal()];
  }

  /** Whether it can no longer be refreshed. */
  public boolean isOver() {
    return this != STARTING && this != ACTIVE;
  }

  /** Whether a notification with some state may still follow. */
  public boolean mayNotifyState() {
    return !isFinal() && this != ABORTING;
  }

  /** Whether it sends nothing more. */
  public boolean isFinal() {
    return this == ENDED || this == MOVED;
  }
}
