package org.locsip.notifier.model;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.FenceCrossing;
import org.locsip.filters.RegionSide;
import org.locsip.filters.Side;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;

/**
 * What an application is told of one Target, or of its feed.
 *
 * @param id counts from 1 in a feed, and is the same when it is read again. 0 until it first leaves
 * @param target null for {@code ENDED}, and for a gap that may concern any Target
 * @param time that of the fix, if there is one, and else of the event
 * @param location what the watcher may see
 * @param crossing for {@code ENTERED} and {@code EXITED}
 * @param lost for a {@code GAP}: at least so many events were lost, or may have been
 * @param foundIn the fences that a first state has the Target in, and which it may exit without an
 *     entry. They are not shown
 */
public record FeedEvent(
    long id,
    Type type,
    @Nullable UserId target,
    Instant time,
    @Nullable Fix location,
    @Nullable FenceCrossing crossing,
    long lost,
    List<String> foundIn) {

  /** What has happened. */
  public enum Type {
    ENTERED,
    EXITED,
    LOCATED,
    UNKNOWN,
    /** The Target does not admit the watcher. It comes back by itself once it does. */
    DROPPED,
    GAP,
    /** The feed has expired, and this is its last event. */
    ENDED,

    // The rest are only for a feed with a FeedSettings.Geofence.

    /** Its first event. */
    STARTED,
    /** The Target admits the watcher again, after {@code DROPPED}. */
    RESUMED,
    /** The last event, after as many crossings as were asked for. */
    LIMIT_REACHED,
    /** The last event, after {@link FeedMessage.End}. */
    DELETED,
    /** The last event, after the operator has ended the subscription at its Target. */
    TERMINATED
  }

  public FeedEvent(
      long id,
      Type type,
      @Nullable UserId target,
      Instant time,
      @Nullable Fix location,
      @Nullable FenceCrossing crossing,
      long lost) {
    this(id, type, target, time, location, crossing, lost, List.of());
  }

  /** One without a location. */
  public static FeedEvent of(Type type, @Nullable UserId target, Instant time) {
    return new FeedEvent(0, type, target, time, null, null, type == Type.GAP ? 1 : 0);
  }

  /** The events that one notification makes. The last of a subscription is no news by itself. */
  public static List<FeedEvent> of(UserId target, Reason reason, @Nullable Fix fix, Instant now) {
    List<FeedEvent> events = new ArrayList<>(1);
    if (reason.event() != null && reason.event().gap() > 0) {
      events.add(new FeedEvent(0, Type.GAP, target, now, null, null, reason.event().gap()));
    }
    for (FenceCrossing crossing : reason.crossings()) {
      Type type = crossing.entered() ? Type.ENTERED : Type.EXITED;
      events.add(new FeedEvent(0, type, target, crossing.time(), fix, crossing, 0));
    }
    if (reason.crossings().isEmpty() && !reason.causes().equals(List.of(Reason.END))) {
      events.add(
          fix == null
              ? of(Type.UNKNOWN, target, now)
              : new FeedEvent(
                  0, Type.LOCATED, target, fix.timestamp(), fix, null, 0, foundIn(reason)));
    }
    return events;
  }

  private static List<String> foundIn(Reason reason) {
    boolean isFirst =
        reason.causes().contains(Reason.SUBSCRIBE) || reason.causes().contains(Reason.UPDATE);
    return reason.sides().stream()
        .filter(it -> isFirst && it.side() == Side.INSIDE)
        .map(RegionSide::name)
        .toList();
  }

  public FeedEvent as(Type other) {
    return new FeedEvent(id, other, target, time, location, crossing, lost, foundIn);
  }

  public FeedEvent withId(long given) {
    return new FeedEvent(given, type, target, time, location, crossing, lost, foundIn);
  }
}
