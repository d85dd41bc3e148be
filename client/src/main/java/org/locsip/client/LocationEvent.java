package org.locsip.client;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
   * @param objects what the fix refers to by {@code cid:} URLs, by Content-ID; see {@link
   *     Query#withObjects}
   */
  record Located(
      String target,
      Fix fix,
      List<String> reasons,
      Map<String, Side> sides,
      Map<String, MimeObject> objects)
      implements LocationEvent {
    /** Copies the collections. */
    public Located {
      reasons = List.copyOf(reasons);
      sides = Collections.unmodifiableMap(new LinkedHashMap<>(sides));
      objects = Map.copyOf(objects);
    }

    /** Makes one without objects. */
    public Located(String target, Fix fix, List<String> reasons, Map<String, Side> sides) {
      this(target, fix, reasons, sides, Map.of());
    }
  }

  /**
   * A Target has crossed a fence. It follows the {@link Located} of its notification. A Target that
   * is inside when watching starts has not entered.
   */
  sealed interface Crossing extends LocationEvent {
    /** Returns who has crossed. */
    String target();

    /** Returns the fence's name in the {@link Filter}. */
    String fence();

    /**
     * Returns the fix of its notification, or the last one if that had none. It may be from after
     * the crossing, as under {@link Rate#atMostEvery}, a dwell or {@link Filter#passing}, or after
     * a {@link Gap}.
     */
    Fix fix();

    /**
     * Returns the time of the fix that showed the crossing, which may be long before it is
     * delivered. One that was found after a {@link Gap} happened at this time or earlier.
     */
    Instant crossedAt();

    /** Returns whether it was found among fixes that came after newer ones: {@link Filter#late}. */
    boolean late();
  }

  /** A Target has entered a fence. */
  record Entered(String target, String fence, Fix fix, Instant crossedAt, boolean late)
      implements Crossing {}

  /**
   * A Target has left a fence.
   *
   * @param stayed how long it was inside, in whole seconds; empty if the server did not see it
   *     enter
   */
  record Exited(
      String target,
      String fence,
      Fix fix,
      Instant crossedAt,
      boolean late,
      Optional<Duration> stayed)
      implements Crossing {}

  /**
   * Some of a Target's events are lost, or may be. Where it is now on the other side of a fence,
   * that crossing follows. A visit that began and ended meanwhile is missed.
   *
   * @param target whose they were
   * @param lost how many, or 0 if that is not known because the subscription was made anew
   */
  record Gap(String target, long lost) implements LocationEvent {}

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
   * The subscription is lost or may be, or its state file cannot be written. The client keeps
   * trying.
   *
   * @param cause for a person to read
   */
  record Interrupted(String cause) implements LocationEvent {}

  /** The subscription works again. What was missed follows, or else a {@link Gap}. */
  record Resumed() implements LocationEvent {}

  /**
   * The server has ended the subscription for good. This is the last event.
   *
   * @param reason {@code rejected} by the rules, {@code noresource}, {@code invariant}, or the
   *     refusal that met an attempt to subscribe again
   */
  record Ended(String reason) implements LocationEvent {}
}
