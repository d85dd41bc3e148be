package org.locsip.cli;

import java.io.PrintWriter;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.locsip.client.Filter;
import org.locsip.client.LocationClient;
import org.locsip.client.LocationEvent;
import org.locsip.client.LocationEvent.Located;
import org.locsip.client.LocationException;
import org.locsip.client.Publication;
import org.locsip.client.Query;
import org.locsip.client.Subscription;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Shape;
import org.locsip.policy.CivicLevel;
import org.locsip.policy.Grant;
import org.locsip.policy.UsageChanges;

/** The demo's story: Alice stores her rules, five watchers ask for her, and she moves. */
final class Story {
  private static final int OBSCURED_METRES = 2_000;
  private static final Duration PLAYING_TIME = Duration.ofSeconds(4);
  private static final Duration LONGEST_PAUSE = Duration.ofMillis(100);
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  /** More than a story gives. What others publish while the demo stays up is dropped here. */
  private static final int MAX_UNTOLD = 5_000;

  private record Arrival(Role watcher, LocationEvent event) {}

  private final Plot plot;
  private final LocationClient client;
  private final StoredRules rules;
  private final PrintWriter out;
  private final Instant start;
  private final Narrator narrator;
  private final Publication phone;
  private final Map<Role, Subscription> subscriptions = new EnumMap<>(Role.class);
  private final BlockingQueue<Arrival> arrivals = new LinkedBlockingQueue<>(MAX_UNTOLD);
  private int published;

  Story(Plot plot, LocationClient client, Publication phone, StoredRules rules, PrintWriter out) {
    this.plot = plot;
    this.client = client;
    this.phone = phone;
    this.rules = rules;
    this.out = out;
    // In the past, since the server would date a fix from the future anew.
    start = Instant.now().truncatedTo(ChronoUnit.SECONDS).minusSeconds(plot.track().size());
    narrator = new Narrator(out, start);
  }

  void play() throws InterruptedException, LocationException {
    allow(Role.MOVEMENT, Grant.UNRESTRICTED);
    allow(Role.GEOFENCE, Grant.UNRESTRICTED);
    allow(Role.OBSCURED, new Grant(false, CivicLevel.NONE, OBSCURED_METRES, UsageChanges.NONE));
    allow(Role.BLOCKED_LATER, Grant.UNRESTRICTED);
    out.printf("%nAlice stores her rules (XCAP PUT): Bob, Carol and Erin may see where she is,%n");
    out.printf("Dave only to %s, and nobody else at all.%n", Words.distance(OBSCURED_METRES));
    publishUpTo(1);

    out.printf(
        "%nThe first fix arrives (SIP PUBLISH). Five watchers ask for her (SIP SUBSCRIBE):%n");
    String fence = Words.distance(plot.fence().radius());
    subscribe(
        Role.MOVEMENT,
        "every move of " + Words.distance(plot.step()),
        Filter.empty().moved(plot.step()));
    subscribe(
        Role.GEOFENCE,
        "every crossing of a fence, " + fence + " around " + Words.place(plot.fence().centre()),
        Filter.empty().fence("park", plot.fence()));
    for (Role watcher : List.of(Role.OBSCURED, Role.BLOCKED_LATER, Role.STRANGER)) {
      subscribe(watcher, "every change", Filter.empty());
    }

    out.printf("%nAlice sets off. This is what each watcher hears (SIP NOTIFY):%n");
    while (subscriptions.keySet().stream().anyMatch(watcher -> narrator.notifies(watcher) == 0)) {
      tellNext();
    }
    publishUpTo((plot.track().size() + 1) / 2);
    blockErin();
    publishUpTo(plot.track().size());
    for (Role watcher : subscriptions.keySet()) {
      catchUp(watcher);
    }
    summarize();
  }

  private void allow(Role watcher, Grant grant) throws InterruptedException {
    rules.change((editor, document) -> editor.allow(document, new UserId(watcher.uri()), grant));
  }

  private void subscribe(Role watcher, String wish, Filter filter)
      throws InterruptedException, LocationException {
    Query query = Query.of(Role.TARGET.uri()).as(watcher.uri()).filter(filter);
    String answer = "200 OK";
    try {
      subscriptions.put(
          watcher, client.watch(query, event -> arrivals.offer(new Arrival(watcher, event))));
    } catch (LocationException refusal) {
      if (refusal.status() != 403) {
        throw refusal;
      }
      answer = String.valueOf(refusal.getMessage());
    }
    out.printf("  %-8s wants %s: %s%n", watcher, wish, Text.oneLine(answer));
    if (subscriptions.containsKey(watcher) == (watcher == Role.STRANGER)) {
      throw new Failure("the server's answer to " + watcher + " is not what the rules say");
    }
  }

  private void publishUpTo(int fixes) throws InterruptedException, LocationException {
    long pause = Math.min(PLAYING_TIME.toNanos() / plot.track().size(), LONGEST_PAUSE.toNanos());
    while (published < fixes) {
      long due = System.nanoTime() + pause;
      Shape point = new Shape.Point(plot.track().points().get(published));
      phone.publish(Fix.of(start.plusSeconds(published), point));
      published++;
      TimeUnit.NANOSECONDS.sleep(due - System.nanoTime());
      while (!arrivals.isEmpty()) {
        tellNext();
      }
    }
  }

  private void blockErin() throws InterruptedException {
    // A change of rules replaces the NOTIFYs that still wait. Bob is left out, since a refresh
    // would have him measure from a place that the story does not show.
    for (Role watcher : List.of(Role.GEOFENCE, Role.OBSCURED, Role.BLOCKED_LATER)) {
      catchUp(watcher);
    }
    rules.change(
        (editor, document) -> editor.block(document, new UserId(Role.BLOCKED_LATER.uri())));
    narrator.line("fix " + published, Role.TARGET, "changes her rules to block Erin (XCAP PUT)");
    tellUntil(Role.BLOCKED_LATER, LocationEvent.Ended.class::isInstance);
    subscriptions.remove(Role.BLOCKED_LATER);
  }

  /** Returns once the watcher has heard all that the server had for it. */
  private void catchUp(Role watcher) throws InterruptedException {
    Objects.requireNonNull(subscriptions.get(watcher)).refresh();
    tellUntil(
        watcher,
        event -> event instanceof Located located && located.reasons().contains("subscribe"));
  }

  private void tellUntil(Role watcher, Predicate<LocationEvent> awaited)
      throws InterruptedException {
    Arrival arrival;
    do {
      arrival = tellNext();
    } while (arrival.watcher() != watcher || !awaited.test(arrival.event()));
  }

  private Arrival tellNext() throws InterruptedException {
    Arrival arrival = arrivals.poll(PATIENCE.toSeconds(), TimeUnit.SECONDS);
    if (arrival == null) {
      throw new Failure("a NOTIFY that is due has not come in " + PATIENCE.toSeconds() + " s");
    }
    narrator.tell(arrival.watcher(), arrival.event());
    return arrival;
  }

  private void summarize() {
    Map<Role, String> why = new EnumMap<>(Role.class);
    why.put(Role.MOVEMENT, "movement");
    why.put(Role.GEOFENCE, "the fence");
    why.put(Role.OBSCURED, "every change, but only to " + Words.distance(OBSCURED_METRES));
    why.put(Role.BLOCKED_LATER, "every change, until she was blocked");
    why.put(Role.STRANGER, "nothing: no rule lets her in");
    int total = why.keySet().stream().mapToInt(narrator::notifies).sum();
    out.printf(
        "%n%s in, %s out:%n",
        Words.count(published, "fix", "fixes"), Words.count(total, "NOTIFY", "NOTIFYs"));
    why.forEach(
        (watcher, words) ->
            out.printf("  %-8s %4s  %s%n", watcher, narrator.notifies(watcher), words));
  }
}
