package org.locsip.notifier.feed;

import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.Side;
import org.locsip.location.Fix;
import org.locsip.notifier.model.FeedEvent;
import org.locsip.notifier.model.FeedSettings;

/**
 * Decides which events leave a feed that has a {@link FeedSettings.Geofence}, and adds those about
 * the feed itself. It advances as events get their ids, and is stored in one write with them. So a
 * crash can neither lose an event nor count it twice.
 *
 * @param located whether any event has shown coordinates. Only the first can be the initial event
 * @param reported the events that count toward the limit
 * @param own the feed's own events that have an id, and have not been acknowledged
 */
public record FeedLifecycle(Phase phase, boolean located, long reported, List<FeedEvent> own) {
  public static final FeedLifecycle NEW = new FeedLifecycle(Phase.NEW, false, 0, List.of());

  /** What the application has last been told. */
  public enum Phase {
    /** Nothing, since the Target has yet to admit the watcher. */
    NEW,
    ACTIVE,
    INACTIVE,
    ENDED
  }

  public FeedLifecycle {
    own = List.copyOf(own);
  }

  /** With any event of its own that must precede this one from the log, or replace it. */
  FeedLifecycle before(FeedEvent event, Instant now) {
    if (event.type() == FeedEvent.Type.ENDED) {
      return endedBy(FeedEvent.Type.ENDED, event.time());
    } else if (event.type() == FeedEvent.Type.DROPPED) {
      return phase == Phase.ACTIVE
          ? adding(FeedEvent.Type.DROPPED, event.time(), Phase.INACTIVE)
          : this;
    }
    return switch (phase) {
      case NEW -> adding(FeedEvent.Type.STARTED, now, Phase.ACTIVE);
      case INACTIVE -> adding(FeedEvent.Type.RESUMED, now, Phase.ACTIVE);
      case ACTIVE, ENDED -> this;
    };
  }

  /** Whether the event leaves. A first location does so only as the initial event. */
  boolean reports(FeedSettings.Geofence geofence, FeedEvent event) {
    if (phase != Phase.ACTIVE) {
      return false;
    }
    Side wanted = geofence.reports() == FeedEvent.Type.ENTERED ? Side.INSIDE : Side.OUTSIDE;
    // The filter takes a first location inside for an entry.
    return (located || event.type() == FeedEvent.Type.EXITED)
        ? event.type() == geofence.reports()
        : geofence.initialEvent() && geofence.fence().sideOf(event.location()) == wanted;
  }

  /** Once the event has got its id, or has been left out. */
  FeedLifecycle after(FeedSettings.Geofence geofence, FeedEvent event, Instant now) {
    Fix fix = event.location();
    boolean counts = reports(geofence, event);
    FeedLifecycle next =
        new FeedLifecycle(
            phase,
            located || (fix != null && fix.shape() != null),
            reported + (counts ? 1 : 0),
            own);
    return counts && next.reported == geofence.maxEvents()
        ? next.endedBy(FeedEvent.Type.LIMIT_REACHED, now)
        : next;
  }

  /** With that last event, unless it has had one. */
  FeedLifecycle endedBy(FeedEvent.Type last, Instant now) {
    return switch (phase) {
      case NEW -> adding(FeedEvent.Type.STARTED, now, Phase.ACTIVE).endedBy(last, now);
      case ACTIVE, INACTIVE -> adding(last, now, Phase.ENDED);
      case ENDED -> this;
    };
  }

  /** Null before the end, and once that has been acknowledged. */
  @Nullable FeedEvent lastEvent() {
    return phase == Phase.ENDED && !own.isEmpty() ? own.get(own.size() - 1) : null;
  }

  FeedLifecycle acknowledged(int count) {
    return new FeedLifecycle(phase, located, reported, own.subList(count, own.size()));
  }

  private FeedLifecycle adding(FeedEvent.Type type, Instant time, Phase next) {
    Stream<FeedEvent> all = Stream.concat(own.stream(), Stream.of(FeedEvent.of(type, null, time)));
    return new FeedLifecycle(next, located, reported, all.toList());
  }
}
