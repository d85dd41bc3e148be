package org.locsip.notifier;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.state.Message;

/** The answer to a SUBSCRIBE or PUBLISH. Whatever it accepts has been stored. */
public sealed interface Outcome extends Message {

  /** With {@code suppressed}, no NOTIFY follows (RFC 5839 6.3). */
  record Subscribed(Duration expires, boolean suppressed) implements Outcome {}

  /** The tag names the publication in its next PUBLISH (RFC 3903 4.1). */
  record Published(Duration expires, String entityTag) implements Outcome {}

  /** Nothing has changed. The cause is for the sender to read. */
  record Refused(int status, String cause, @Nullable Duration retryAfter) implements Outcome {
    /** The same for a Target that blocks this watcher and for one that nobody has heard of. */
    public static final Refused BLOCKED =
        new Refused(403, "the Target's rules do not admit this watcher");

    public static final Refused NO_SUCH_DIALOG = new Refused(481, "no such subscription");
    public static final Refused OVERLOADED =
        new Refused(503, "the server is overloaded", Duration.ofSeconds(5));
    public static final Refused NOT_STORED =
        new Refused(503, "the server cannot store the request", Duration.ofSeconds(5));
    public static final Refused MOVED =
        new Refused(503, "the state is moving to another node", Duration.ofSeconds(1));
    public static final Refused TAKEN = new Refused(403, "this number is in use by another Target");
    public static final Refused INTERNAL_ERROR =
        new Refused(500, "a fault in the server; see its log");

    public Refused(int status, String cause) {
      this(status, cause, null);
    }
  }
}
