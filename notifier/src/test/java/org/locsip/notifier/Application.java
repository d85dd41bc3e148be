package org.locsip.notifier;

import static org.locsip.notifier.World.BOB;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.locsip.filters.Filter;
import org.locsip.filters.FilterDocument;
import org.locsip.filters.FilterSet;
import org.locsip.location.Fix;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.notifier.model.FeedEvent;
import org.locsip.notifier.model.FeedMessage;
import org.locsip.notifier.model.FeedSettings;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.Rates;
import org.locsip.policy.Watcher;
import org.locsip.qos.Qos;

/** An application with one feed, as Bob. It remembers its cursor, as a reader should. */
final class Application {
  static final FeedMessage.Limits LIMITS = new FeedMessage.Limits(3, 3_000, 4_000);

  /** What it has taken, without repeats. */
  final List<FeedEvent> events = new ArrayList<>();

  String name = "fleet";
  String id;
  Filter filter = Filter.NONE;
  Instant expires;
  FeedSettings.Webhook webhook;
  long cursor;

  private final World world;
  private int told;

  Application(World world) {
    this.world = world;
  }

  Application with(FilterDocument document) {
    try {
      filter = FilterSet.EMPTY.updatedBy(document, Map.of()).filterFor(World.ALICE);
      return this;
    } catch (InvalidDocumentException e) {
      throw new AssertionError(e);
    }
  }

  FeedSettings settings() {
    return new FeedSettings(filter, Qos.NONE, Rates.NONE, expires, webhook, "{}");
  }

  Message create(FeedMessage.Members members) {
    Message answer =
        ask(
            new FeedMessage.Create(
                name, new Watcher(Set.of(BOB), false), members, settings(), LIMITS));
    id = answer instanceof FeedMessage.Feed feed ? feed.id() : id;
    return answer;
  }

  Application start(UserId... targets) {
    create(new FeedMessage.Members(List.of(targets), null));
    return this;
  }

  Message change(List<UserId> add, List<UserId> remove) {
    return ask(new FeedMessage.Change(name, id, null, add, remove, settings(), null, LIMITS));
  }

  CompletableFuture<Message> send(FeedMessage request) {
    return world
        .nodes
        .get(0)
        .ask(request.shard(), request)
        .exceptionally(failure -> Refused.MOVED)
        .toCompletableFuture();
  }

  Message ask(FeedMessage request) {
    CompletableFuture<Message> answer = send(request);
    world.scheduler.settle();
    return answer.getNow(null);
  }

  FeedMessage.Read read(long after, int seconds) {
    return new FeedMessage.Read(name, id, after, after, 1_000, Duration.ofSeconds(seconds));
  }

  /** A page that it does not take, as when it crashes first. */
  List<FeedEvent> peek() {
    CompletableFuture<Message> answer = send(read(cursor, 0));
    for (world.scheduler.settle(); !answer.isDone(); ) {
      world.pass(0.1);
    }
    return answer.join() instanceof FeedMessage.Page page ? page.events() : List.of();
  }

  void take(List<FeedEvent> page) {
    for (FeedEvent event : page) {
      if (event.id() > cursor) {
        events.add(event);
        cursor = event.id();
      }
    }
  }

  /** Reads to the end, and returns what has come since the last call. */
  List<String> news() {
    for (List<FeedEvent> page = peek(); !page.isEmpty(); page = peek()) {
      take(page);
    }
    List<String> news = describe(events.subList(told, events.size()));
    told = events.size();
    return news;
  }

  static List<String> describe(List<FeedEvent> events) {
    return events.stream().map(Application::describe).toList();
  }

  private static String describe(FeedEvent event) {
    String who =
        event.target() == null ? "" : " " + event.target().uri().replaceAll("sip:|@.*", "");
    Fix fix = event.location();
    String where = fix == null ? "" : " " + Geodesy.centroid(fix.shape()).latitude();
    return event.type().name().toLowerCase(Locale.ROOT) + who + where;
  }
}
