package org.locsip.loadcontrol;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

/**
 * Every threshold of overload control. They were tuned together, so after changing one, run the
 * overload benchmark. docs/overload.md quotes those that clients can notice.
 */
public final class OverloadThresholds {
  // A socket's queue

  /** The length from which it counts as long. */
  public static final int SOCKET_LONG_QUEUE = 200;

  /** A message that has waited so long is late. Its sender would retransmit after 500 ms. */
  public static final long SOCKET_LATE_NANOS = MILLISECONDS.toNanos(100);

  /** Late for longer than this, it is overloaded. A burst or a garbage collection ends sooner. */
  public static final long SOCKET_OVERLOADED_NANOS = MILLISECONDS.toNanos(400);

  /** After this time without a late message, the count towards overload starts again. */
  public static final long SOCKET_RECOVERED_NANOS = MILLISECONDS.toNanos(1_000);

  /** For all sockets together. Above it, one with a queue is not read. */
  public static final long SOCKETS_MAX_BYTES = 64 << 20;

  // An event loop's queue

  /** The length from which it counts as long. A few dozen updates bring hundreds of responses. */
  public static final int LOOP_LONG_QUEUE = 500;

  /** Up to this wait, a long queue only keeps the thread busy, and refuses nothing. */
  public static final long LOOP_LATE_NANOS = MILLISECONDS.toNanos(20);

  /** Above this wait, a long queue is overloaded. Behind a short one it is only a JVM pause. */
  public static final long LOOP_OVERLOADED_NANOS = MILLISECONDS.toNanos(400);

  /** The length at which it is overloaded, whatever the wait. */
  public static final int LOOP_MAX_QUEUE = 20_000;

  // Overload mode

  /** How long it lasts after a queue was overloaded. */
  public static final long MODE_NANOS = MILLISECONDS.toNanos(1_000);

  /** Long queues extend it at most once in this time. */
  public static final long MODE_STEP_NANOS = MILLISECONDS.toNanos(10);

  /** By three steps, so it goes on while queues are long for a third of the time. */
  public static final long MODE_EXTENSION_NANOS = 3 * MODE_STEP_NANOS;

  // Work that is unfinished

  /** Unanswered SIP requests, above which new ones are refused. */
  public static final int MAX_UNANSWERED = 20_000;

  /** Unanswered SIP requests, above which even the exempt ones are refused. */
  public static final int MAX_UNANSWERED_EXEMPT = 25_000;

  /** Unconfirmed writes, from which the store is the bottleneck and new requests are refused. */
  public static final int MAX_UNCONFIRMED_WRITES = 10_000;

  /** Requests that wait for one Target; more are refused. */
  public static final int MAX_TARGET_QUEUE = 2_000;

  /** Requests that wait for one list, xcap-diff or back-end subscription; more are refused. */
  public static final int MAX_SUBSCRIPTION_QUEUE = 64;

  /** Fixes that a Target's alias has not confirmed, from which new ones are refused. */
  public static final int MAX_ALIAS_QUEUE = 64;

  // Refusing cheaply

  /** Retry-After is drawn from 1 to this, so that the refused do not all come back at once. */
  public static final int MAX_RETRY_AFTER_SECONDS = 5;

  /** Datagrams that wait for the refusing thread. The reading thread refuses any more itself. */
  public static final int REJECTOR_MAX_QUEUE = 1_024;

  /** That thread's pause between batches. Each turn on a core starts with cold CPU caches. */
  public static final long REJECTOR_PAUSE_NANOS = MILLISECONDS.toNanos(15);

  private OverloadThresholds() {}
}
