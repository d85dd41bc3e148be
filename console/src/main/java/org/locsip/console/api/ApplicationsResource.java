package org.locsip.console.api;

import static org.locsip.enablers.webhook.GeofencingSubscription.OWNER_SUFFIX;

import java.io.IOException;
import java.net.URI;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.Application;
import org.locsip.filters.CollectionId;
import org.locsip.filters.FenceCollection;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Shape;
import org.locsip.notifier.model.FeedMessage;
import org.locsip.notifier.model.FeedSettings;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Undelivered;
import org.locsip.server.Server;

/** The HTTP applications with their subscriptions, and the fence collections. Nothing is secret. */
record ApplicationsResource(Server server) {
  private static final int TIMEOUT_SECONDS = 3;

  // As much as a browser draws without delay
  private static final int MAX_FENCES = 500;
  private static final int MAX_VERTICES = 50_000;

  /**
   * One application.
   *
   * @param subscriptions null if the node that has them does not answer
   */
  record Row(
      String name,
      UserId watcher,
      List<String> domains,
      List<String> sinks,
      Instant issued,
      @Nullable List<Feed> subscriptions) {}

  /**
   * One of its subscriptions.
   *
   * @param refused the Targets that do not admit it
   * @param webhook only the host, since the rest of a URL may be a credential
   */
  record Feed(
      String id,
      boolean camara,
      int targets,
      int refused,
      @Nullable String collection,
      @Nullable String webhook,
      @Nullable Instant expires,
      @Nullable Undelivered waiting) {

    static Feed of(FeedMessage.Feed feed) {
      FeedSettings settings = feed.settings();
      CollectionId collection = settings.filter().collection();
      FeedSettings.Webhook webhook = settings.webhook();
      return new Feed(
          feed.id(),
          settings.geofence() != null,
          feed.targetCount(),
          feed.dropped(),
          collection == null ? null : collection.name(),
          webhook == null ? null : URI.create(webhook.url()).getHost(),
          settings.expires(),
          feed.waiting());
    }
  }

  record Collection(UserId watcher, String name, int fences) {}

  /** The first of a collection's fences that match, in the order of their names. */
  record Fences(List<Fence> fences, int matches) {}

  record Fence(String name, Shape shape) {}

  /** In the order of their names. */
  List<Row> list() throws IOException {
    List<CompletableFuture<Row>> rows =
        server.applications().list().stream().map(this::row).toList();
    return rows.stream().map(CompletableFuture::join).toList();
  }

  private CompletableFuture<Row> row(Application it) {
    return feedsOf(it.id())
        .thenCombine(
            feedsOf(it.id() + OWNER_SUFFIX),
            (own, camara) ->
                new Row(
                    it.name(),
                    it.watcher(),
                    it.domains(),
                    it.sinks(),
                    it.issued(),
                    together(own, camara)));
  }

  private CompletableFuture<Message> feedsOf(String owner) {
    return server
        .ask(new FeedMessage.DescribeAll(owner))
        .toCompletableFuture()
        .completeOnTimeout(Message.DONE, TIMEOUT_SECONDS, TimeUnit.SECONDS);
  }

  private static @Nullable List<Feed> together(Message one, Message other) {
    return one instanceof FeedMessage.Feeds own && other instanceof FeedMessage.Feeds camara
        ? Stream.concat(own.all().stream(), camara.all().stream())
            .map(Feed::of)
            .sorted(Comparator.comparing(Feed::id))
            .toList()
        : null;
  }

  Fences fences(UserId watcher, String name, String search) {
    FenceCollection found =
        CollectionId.isName(name) ? server.fences().find(new CollectionId(watcher, name)) : null;
    if (found == null) {
      throw new ApiException(404, "That watcher has no such collection.");
    }
    String wanted = search.toLowerCase(Locale.ROOT);
    List<Fence> first = new ArrayList<>();
    int matches = 0;
    int vertices = 0;
    for (Map.Entry<String, Shape> each : found.shapes().entrySet()) {
      if (each.getKey().toLowerCase(Locale.ROOT).contains(wanted)) {
        matches++;
        if (first.size() < MAX_FENCES && vertices < MAX_VERTICES) {
          first.add(new Fence(each.getKey(), each.getValue()));
          vertices += each.getValue() instanceof Shape.Polygon polygon ? polygon.vertexCount() : 0;
        }
      }
    }
    return new Fences(first, matches);
  }

  /** By watcher, and then by name. */
  List<Collection> collections() throws IOException {
    List<Collection> all = new ArrayList<>();
    server
        .fences()
        .list()
        .forEach((id, fences) -> all.add(new Collection(id.owner(), id.name(), fences.size())));
    return all;
  }
}
