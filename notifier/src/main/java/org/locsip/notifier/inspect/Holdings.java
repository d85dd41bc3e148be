package org.locsip.notifier.inspect;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Shape;
import org.locsip.policy.Watcher;

/** What the notifier holds about one person. It has nobody else's location. */
public record Holdings(List<StoredFix> fixes, List<Watching> subscriptions) {

  /** A publication's fix, or without an expiry one of the track that is kept for late fixes. */
  public record StoredFix(UserId target, Fix fix, @Nullable Instant expires) {}

  /**
   * A subscription of which the person is the Target or the watcher.
   *
   * @param target a Target or a list; null for documents
   * @param list the list or feed through which it watches
   * @param fences only if the person is the watcher
   */
  public record Watching(
      Kind kind,
      @Nullable UserId target,
      Watcher watcher,
      @Nullable UserId list,
      @Nullable Instant expires,
      int waitingEvents,
      List<Fence> fences) {

    public Watching(
        Kind kind, @Nullable UserId target, Watcher watcher, @Nullable Instant expires) {
      this(kind, target, watcher, null, expires, 0, List.of());
    }
  }

  /** A region in a watcher's filter. */
  public record Fence(String name, Shape shape) {}

  /** How a Target is watched. Nodes exchange the ordinal, so a new one goes at the end. */
  public enum Kind {
    PRESENCE,
    /** By the range filter of a subscription to another Target. */
    RANGE,
    LIST,
    /** An application's subscription, with the events that it has yet to read. */
    FEED,
    XCAP_DIFF,
    LOCATION_URI
  }

  public static Holdings of(List<Watching> subscriptions) {
    return new Holdings(List.of(), subscriptions);
  }

  public static Holdings merge(List<Holdings> parts) {
    return new Holdings(
        parts.stream().flatMap(part -> part.fixes.stream()).toList(),
        parts.stream().flatMap(part -> part.subscriptions.stream()).toList());
  }
}
