package org.locsip.notifier.model;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.locsip.policy.Watcher;

/**
 * An event that an operator may charge for (LOCSIP 7).
 *
 * @param id unique to it, and the same if it is repeated
 * @param target the Target or the list, as the watcher wrote it
 * @param chargingVector the P-Charging-Vector of the SUBSCRIBE that made the dialog
 * @param servedUser null if that is the target
 * @param expires what a SUBSCRIBE was granted; zero for a one-time fetch and the other kinds
 * @param possibleDuplicate whether it may have reached a spool before a crash or a handover
 */
public record Chargeable(
    String id,
    Kind kind,
    Instant time,
    Watcher watcher,
    String target,
    String callId,
    @Nullable String chargingVector,
    @Nullable ServedUser servedUser,
    Duration expires,
    boolean possibleDuplicate) {

  /** What has happened. */
  public enum Kind {
    SUBSCRIPTION,
    REFRESH,
    /** A subscription that was not a one-time fetch is over. */
    END,
    /** A watcher has acknowledged a NOTIFY with a location. */
    DELIVERY
  }

  public Chargeable asPossibleDuplicate() {
    return new Chargeable(
        id, kind, time, watcher, target, callId, chargingVector, servedUser, expires, true);
  }

  /**
   * The end of this event's subscription. Its id follows from the key, so any node makes the same.
   */
  public Chargeable asEndOf(Stored.Key subscription, Instant at) {
    String name = subscription.home().text() + " " + subscription.name();
    String endId = UUID.nameUUIDFromBytes(name.getBytes(UTF_8)).toString();
    return new Chargeable(
        endId,
        Kind.END,
        at,
        watcher,
        target,
        callId,
        chargingVector,
        servedUser,
        Duration.ZERO,
        false);
  }
}
