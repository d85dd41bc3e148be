package org.locsip.notifier.rls;

import org.jspecify.annotations.Nullable;

/** Where a list gets one member's state. Called on the list's thread, and never waits. */
public interface MemberSource {

  /** Takes these parameters, and offers the present state as soon as it is known. */
  void poll(ListSubscription list);

  /** Offers the next news at once, or null if there is none. */
  void pull();

  /** Goes on for a list that has been restored. The member announces its undelivered news. */
  void resume(ListSubscription list);

  /** The list moves to another node, which will resume. */
  void leave();

  void stop();

  /** The list's side. Any thread may call it. */
  interface Listener {
    /** The member's own server has agreed, though its state is yet to come. */
    void accepted();

    /** Said once, until the next {@link #pull} or {@link #poll}. */
    void hasNews();

    void offer(@Nullable Offer offer);

    /** Whether the list's rate, a pause or its end leaves room only for the latest state. */
    boolean wantsLatestOnly();
  }
}
