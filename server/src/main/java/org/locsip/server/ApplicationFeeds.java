package org.locsip.server;

import static org.locsip.enablers.webhook.GeofencingSubscription.OWNER_SUFFIX;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.locsip.accounts.Application;
import org.locsip.accounts.Applications;
import org.locsip.enablers.webhook.WebhookSender;
import org.locsip.notifier.model.FeedMessage;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.runtime.Cluster;
import org.locsip.server.setup.ServerContext;
import org.locsip.settings.ApiSettings;

/** Joins the applications to their feeds: requests, webhooks, and the end of a removed one's. */
final class ApplicationFeeds {
  static final Duration POLL_INTERVAL = Duration.ofSeconds(1);

  final WebhookSender webhooks;

  private final Applications applications;
  private final Cluster cluster;
  private final Set<String> ending = ConcurrentHashMap.newKeySet();

  ApplicationFeeds(ServerContext server, Applications applications, Cluster cluster) {
    this.applications = applications;
    this.cluster = cluster;
    webhooks =
        server.keep(
            new WebhookSender(
                this::sinksOf,
                server.settings().get(ApiSettings.SINK_CA_FILE).orElse(null),
                server.clock(),
                server.meters()));
  }

  CompletionStage<Message> ask(FeedMessage request) {
    return cluster.ask(request.shard(), request).exceptionally(failure -> Refused.MOVED);
  }

  /**
   * Deletes the removed applications' feeds on this node. It keeps looking, since a shard may
   * arrive with some, and a request that was under way may still make one.
   */
  void endRemoved() {
    for (String removed :
        applications.removed().stream().flatMap(id -> Stream.of(id, id + OWNER_SUFFIX)).toList()) {
      webhooks.forget(removed);
      FeedMessage.DescribeAll describe = new FeedMessage.DescribeAll(removed);
      if (cluster.serves(describe.shard())) {
        var unused =
            ask(describe)
                .thenAccept(
                    answer -> {
                      if (answer instanceof FeedMessage.Feeds feeds) {
                        feeds.all().forEach(feed -> delete(removed, feed.id()));
                      }
                    });
      }
    }
  }

  private void delete(String application, String feed) {
    if (ending.add(feed)) {
      var unused =
          ask(new FeedMessage.Delete(application, feed)).thenRun(() -> ending.remove(feed));
    }
  }

  /** None while the database cannot be read, as the operator may have taken one away. */
  private List<String> sinksOf(String owner) {
    String application = owner.replace(OWNER_SUFFIX, "");
    try {
      return applications.find(application).map(Application::sinks).orElse(List.of());
    } catch (IOException e) {
      return List.of();
    }
  }
}
