package org.locsip.client;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.locsip.location.Fix;

/**
 * What a {@link Subscription} delivers to its listener. A {@code target} is spelt as in the {@link
 * Query}, or in the stored list. Later versions may add kinds of event, so ignore those that you do
 * not know.
 */
public sealed interface LocationEvent {

  /** Where a Target is in relation to a fence. */
  enum Side {
    /** More likely inside than not. */
    INSIDE,
    /** More likely outside than not. */
    OUTSIDE,
    /** No fix has been precise enough to tell, or the Target has only an address. */
    UNDECIDED
  }

  /**
   * A Target's location, as far as its rules show it to this watcher.
   *
   * @param target whose it is
   * @param fix the location, with the usage rules that the application must follow
   * @param reasons why the server sent it, such as {@code subscribe}, {@code moved}, {@code enter}
   *     or {@code periodic}; empty if the server does not say
   * @param sides the Target's side of each fence, by name
   */
  record Located(String target, Fix fix, List<String> reasons, Map<String, Side> sides)
      implements LocationEvent {
    /** Copies the collections. */
    public Located {
      reasons = List.copyOf(reasons);
      sides = Collections.unmodifiableMap(new LinkedHashMap<>(sides));
    }
  }

  /**
   * A Target has entered a fence. It follows the {@link Located} with the same fix. A Target that
   * is inside when watching starts has not entered.
   *
   * @param target who has entered
   * @param fence its name in the {@link Filter}
   * @param fix where the Target is now
   */
  record Entered(String target, String fence, Fix fix) implements LocationEvent {}

  /**
   * A Target has left a fence. It follows the {@link Located} with the same fix.
   *
   * @param target who has left
   * @param fence its name in the {@link Filter}
   * @param fix where the Target is now
   */
  record Exited(String target, String fence, Fix fix) implements LocationEvent {}

  /**
   * A Target's location is unknown or withheld. The two cannot be told apart.
   *
   * @param target who cannot be seen
   */
  record Unknown(String target) implements LocationEvent {}

  /**
   * The server is still waiting for a Target's rules, or for that Target's own server.
   *
   * @param target who is waited for
   */
  record Pending(String target) implements LocationEvent {}

  /**
   * One member of a list is not being watched. The others go on, and it may come back.
   *
   * @param target the member
   * @param reason {@code rejected} by its rules, {@code noresource}, {@code removed} from the list,
   *     {@code unserved} past the server's limit, or another reason of RFC 6665
   */
  record Dropped(String target, String reason) implements LocationEvent {}

  /**
   * A notification could not be read or decrypted. The subscription goes on.
   *
   * @param target whom it was about, or the list
   * @param cause for a person to read
   */
  record Unreadable(String target, String cause) implements LocationEvent {}

  /**
   * The subscription is lost, or may be, and the client is repairing it.
   *
   * @param cause for a person to read
   */
  record Interrupted(String cause) implements LocationEvent {}

  /**
   * The subscription works again. A Target that is now on the other side of a fence gives {@link
   * Entered} or {@link Exited}; a visit that began and ended meanwhile may have been missed.
   */
  record Resumed() implements LocationEvent {}

  /**
   * The server has ended the subscription for good. This is the last event.
   *
   * @param reason {@code rejected} by the rules, {@code noresource}, {@code invariant}, or the
   *     refusal that met an attempt to subscribe again
   */
  record Ended(String reason) implements LocationEvent {}
}
