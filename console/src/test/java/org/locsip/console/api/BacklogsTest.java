package org.locsip.console.api;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.feed.FeedRecord;
import org.locsip.notifier.inspect.WatcherBacklog;
import org.locsip.notifier.model.Undelivered;
import org.locsip.policy.Watcher;

class BacklogsTest {
  private static final UserId VAN = new UserId("sip:van@example.com");
  private static final Watcher FLEET = Watcher.of(new UserId("sip:fleet@example.com"));

  @Test
  void whatWaitsAtAFullFeedsTargetsCountsTowardThatFeed() {
    UserId feed = FeedRecord.nameOf("a");
    Backlogs.Row full = new Backlogs.Row(FLEET, waiting(1_000, 20, "unread"), null, "fleet", null);
    List<WatcherBacklog> atTargets =
        List.of(
            new WatcherBacklog(FLEET, feed, VAN, 7, waiting(40, 30, "the feed is full")),
            new WatcherBacklog(FLEET, null, VAN, 1, waiting(2, 10, "no answer")));

    assertThat(Backlogs.join(atTargets, Map.of(feed, full)))
        .extracting(Backlogs.Row::waiting)
        .containsExactly(waiting(2, 10, "no answer"), waiting(1_040, 20, "unread"));
  }

  private static Undelivered waiting(int count, int second, String cause) {
    return new Undelivered(count, Instant.ofEpochSecond(second), cause);
  }
}
