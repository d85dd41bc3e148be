package org.locsip.notifier.model;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Shape;
import org.locsip.policy.Watcher;

/**
 * A request of an application, for {@link org.locsip.notifier.runtime.Cluster#ask}. Any may be
 * answered with {@link Outcome.Refused}; another application's feed is {@code
 * UNKNOWN_SUBSCRIPTION}. All of an application's feeds are in one shard, so that they can be listed
 * and counted.
 */
public sealed interface FeedMessage extends Message {
  /**
   * The longest that an answer is delayed, well within the time that one node waits for another.
   */
  Duration MAX_WAIT = Duration.ofSeconds(25);

  /** The most events in one page. */
  int MAX_PAGE = 1_000;

  /** Names the application, and no later one. */
  String application();

  default int shard() {
    return Shards.of(new ShardKey(application()));
  }

  /** About one feed. */
  sealed interface ToFeed extends FeedMessage {
    String id();
  }

  /** These Targets, or with the URI of a {@code list}, those of the watcher's stored list. */
  record Members(List<UserId> targets, @Nullable String list) {}

  /**
   * The most that the application may have.
   *
   * @param targets in all its feeds together
   */
  record Limits(int feeds, int targetsOfOne, int targets) {}

  /** Answered with {@link Feed}, once every Target has answered or after {@link #MAX_WAIT}. */
  record Create(
      String application, Watcher watcher, Members members, FeedSettings settings, Limits limits)
      implements FeedMessage {}

  /**
   * Answered as {@link Create} is. What is null stays. Another filter, QoS, rate or expiry makes
   * each Target report its present state.
   *
   * @param replaces the settings that the new ones were made from. It is refused if they are no
   *     longer the feed's
   */
  record Change(
      String application,
      String id,
      @Nullable Members members,
      List<UserId> add,
      List<UserId> remove,
      @Nullable FeedSettings settings,
      @Nullable FeedSettings replaces,
      Limits limits)
      implements ToFeed {}

  /** Answered with {@link Feed}. */
  record Describe(String application, String id) implements ToFeed {}

  /** Answered with {@link Feeds}, whose feeds lack their Targets. */
  record DescribeAll(String application) implements FeedMessage {}

  /** Drops its unread events too. Answered with {@link Message#DONE}. */
  record Delete(String application, String id) implements ToFeed {}

  /**
   * Deletes a feed too, but one with a {@link FeedSettings.Geofence} still posts its last event.
   */
  record End(String application, String id) implements ToFeed {}

  /**
   * Answered with the {@link Page} of the events after that id, once there is one or after {@code
   * longest}. Those up to {@code acknowledged} are dropped. While {@link #MAX_PAGE} events are
   * unacknowledged, no new ones come.
   */
  record Read(
      String application, String id, long after, long acknowledged, int limit, Duration longest)
      implements ToFeed {}

  /** Answered with the Targets that are {@link Found} in the area, nearest to its centre first. */
  record Search(String application, String id, Area area, int limit) implements ToFeed {}

  /**
   * A circle, or a fence.
   *
   * @param isFence whether a Target must be inside as for a crossing, and not only its centre
   */
  record Area(Shape shape, boolean isFence) {}

  /**
   * A feed as it stands.
   *
   * @param members with a stored list, its Targets too
   * @param joining the Targets that have yet to answer
   * @param dropped those that do not admit the watcher
   * @param acknowledged the id of the last event that was
   * @param waiting what its log holds, if anything. More may wait at its Targets
   */
  record Feed(
      String id,
      Members members,
      FeedSettings settings,
      int targetCount,
      int joining,
      int dropped,
      long acknowledged,
      @Nullable Undelivered waiting)
      implements Message {}

  /** An application's feeds. */
  record Feeds(List<Feed> all) implements Message {}

  /** Events in the order of their ids. */
  record Page(List<FeedEvent> events) implements Message {}

  /** The answer to a search. */
  record Found(List<Match> matches) implements Message {}

  /** A Target as the watcher may see it, and how far that is from the area's centre. */
  record Match(UserId target, Fix location, double metres) {}
}
