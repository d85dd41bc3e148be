package org.locsip.console.api;

import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.Inspector;
import org.locsip.notifier.feed.FeedRecord;
import org.locsip.notifier.inspect.NodeQuery;
import org.locsip.notifier.inspect.WatcherBacklog;
import org.locsip.notifier.model.Undelivered;
import org.locsip.policy.Watcher;
import org.locsip.server.ClusterInspector;
import org.locsip.server.Server;

/**
 * The watchers and applications that are behind, on all nodes, the oldest first.
 *
 * @param more whether there are more than these
 * @param complete false if a node has not answered
 */
record Backlogs(List<Row> rows, boolean more, boolean complete) {
  private static final int MAX_ROWS = 200;

  /** Either of a SIP watcher, or of one subscription of an application. */
  record Row(
      Watcher watcher,
      Undelivered waiting,
      @Nullable WatcherBacklog sip,
      @Nullable String application,
      ApplicationsResource.@Nullable Feed feed) {}

  static Backlogs of(Server server, Instant now) throws IOException {
    var answers = ask(server);
    List<WatcherBacklog> atTargets =
        WatcherBacklog.merge(
            answers.each().stream().flatMap(node -> node.watchers().stream()).toList());
    boolean complete = answers.complete();
    Map<UserId, Row> feeds = new HashMap<>();
    for (ApplicationsResource.Row application : new ApplicationsResource(server).list()) {
      List<ApplicationsResource.Feed> own = application.subscriptions();
      complete &= own != null;
      for (ApplicationsResource.Feed feed :
          own == null ? List.<ApplicationsResource.Feed>of() : own) {
        Undelivered waiting = feed.waiting();
        if (waiting != null && waiting.since().isBefore(now.minus(Inspector.USUAL_DELIVERY))) {
          feeds.put(
              FeedRecord.nameOf(feed.id()),
              new Row(Watcher.of(application.watcher()), waiting, null, application.name(), feed));
        }
      }
    }
    List<Row> rows = join(atTargets, feeds);
    return new Backlogs(rows.stream().limit(MAX_ROWS).toList(), rows.size() > MAX_ROWS, complete);
  }

  private static ClusterInspector.Answers<NodeQuery.Behind> ask(Server server) {
    try {
      return server.nodes().ask(new NodeQuery.Backlogs(MAX_ROWS + 1), NodeQuery.Behind.class);
    } catch (CompletionException busy) {
      throw new ApiException(503, "The server is too busy to count what waits.");
    }
  }

  /** What waits at the Targets of a full feed counts toward that feed. */
  static List<Row> join(List<WatcherBacklog> atTargets, Map<UserId, Row> feeds) {
    Map<UserId, Row> totals = new HashMap<>(feeds);
    List<Row> rows = new ArrayList<>();
    for (WatcherBacklog each : atTargets) {
      Row full = totals.get(each.list());
      if (full == null) {
        rows.add(new Row(each.watcher(), each.waiting(), each, null, null));
      } else {
        Undelivered both = full.waiting().plus(each.waiting());
        totals.put(
            each.list(), new Row(full.watcher(), both, null, full.application(), full.feed()));
      }
    }
    rows.addAll(totals.values());
    rows.sort(Comparator.comparing(row -> row.waiting().since()));
    return rows;
  }
}
