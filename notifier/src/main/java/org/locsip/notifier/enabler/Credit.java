package org.locsip.notifier.enabler;

/** What online charging says to one event. */
public sealed interface Credit {
  /** For an event that costs nothing. */
  Credit FREE = new Granted(() -> {});

  /**
   * The service may be given.
   *
   * @param refund to be run once, on any thread, if it is not given after all
   */
  record Granted(Runnable refund) implements Credit {}

  /** The service must not be given, and costs nothing. */
  enum Refused implements Credit {
    /** The watcher has no credit, or no account. */
    DENIED,
    /** The charging system is down, and the operator gives nothing meanwhile. */
    UNAVAILABLE
  }
}
