package org.locsip.notifier.model;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.locsip.location.xml.InvalidDocumentException;

/** The answer to a SUBSCRIBE or PUBLISH. Whatever it accepts has been stored. */
public sealed interface Outcome extends Message {

  /** With {@code suppressed}, no NOTIFY follows (RFC 5839 6.3). */
  record Subscribed(Duration expires, boolean suppressed) implements Outcome {}

  /**
   * The tag names the publication in its next PUBLISH (RFC 3903 4.1).
   *
   * @param late whether its fix is older than the Target's location, which therefore stays
   */
  record Published(Duration expires, String entityTag, boolean late) implements Outcome {}

  /** The Target's own server has refused, with this SIP status. It is passed on as it is. */
  record RefusedByPeer(int status) implements Outcome {}

  /** Nothing has changed. The cause is for the sender to read. */
  record Refused(Kind kind, String cause, @Nullable Duration retryAfter) implements Outcome {
    /** What is wrong. Each protocol has its own status code for it. */
    public enum Kind {
      MALFORMED,
      FORBIDDEN,
      NO_CREDIT,
      UNKNOWN_PUBLICATION,
      UNKNOWN_SUBSCRIPTION,
      UNACCEPTABLE_DOCUMENT,
      INTERNAL_ERROR,
      /** A later request in the same dialog has overtaken it. */
      OUT_OF_ORDER,
      /** One Target, list or shard cannot take it now. The others can. */
      BUSY,
      /** The node or the XDMS cannot take it now. */
      UNAVAILABLE,
      /** The Target is at its limit of subscriptions (LOCSIP 5.2.1). */
      TARGET_FULL,
      /** It would take the sender past one of its limits, which the cause names. */
      OVER_LIMIT
    }

    /** The same for a Target that blocks this watcher and for one that nobody has heard of. */
    public static final Refused BLOCKED =
        new Refused(Kind.FORBIDDEN, "the Target's rules do not admit this watcher");

    public static final Refused NO_SUCH_DIALOG =
        new Refused(Kind.UNKNOWN_SUBSCRIPTION, "no such subscription");
    public static final Refused OVERLOADED =
        new Refused(Kind.UNAVAILABLE, "the server is overloaded", Duration.ofSeconds(5));
    public static final Refused MEMORY_FULL =
        new Refused(
            Kind.UNAVAILABLE,
            "the server is at the limit of its memory budget",
            Duration.ofSeconds(5));

    public static final Refused QUEUE_FULL =
        new Refused(Kind.BUSY, "too many requests wait for this resource", Duration.ofSeconds(5));
    public static final Refused NOT_STORED =
        new Refused(Kind.UNAVAILABLE, "the server cannot store the request", Duration.ofSeconds(5));
    public static final Refused NO_CREDIT =
        new Refused(Kind.NO_CREDIT, "the charging system grants this watcher no credit");
    public static final Refused CHARGING_DOWN =
        new Refused(Kind.UNAVAILABLE, "the charging system does not answer", Duration.ofSeconds(5));
    public static final Refused MOVED =
        new Refused(Kind.BUSY, "the state is moving to another node", Duration.ofSeconds(1));
    public static final Refused TAKEN =
        new Refused(Kind.FORBIDDEN, "this number is in use by another Target");
    public static final Refused ONLY_ENCRYPTED =
        new Refused(Kind.FORBIDDEN, "this watcher gets locations only encrypted, over SIP");
    public static final Refused INTERNAL_ERROR =
        new Refused(Kind.INTERNAL_ERROR, "a fault in the server; see its log");

    /** For a filter or QoS document that cannot be used. */
    public static Refused unacceptable(InvalidDocumentException fault) {
      return new Refused(Kind.UNACCEPTABLE_DOCUMENT, String.valueOf(fault.getMessage()));
    }

    public Refused(Kind kind, String cause) {
      this(kind, cause, null);
    }
  }
}
