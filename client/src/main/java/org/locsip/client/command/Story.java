package org.locsip.client.command;

import gov.nist.javax.sip.message.SIPResponse;
import java.io.PrintWriter;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Shape;
import org.locsip.xcap.XcapClient;
import org.locsip.xcap.XcapUri;

/** The demo's story: Alice stores her rules, five watchers ask for her, and she moves. */
final class Story {
  private static final int OBSCURED_METRES = 2_000;
  private static final Duration PLAYING_TIME = Duration.ofSeconds(4);
  private static final Duration LONGEST_PAUSE = Duration.ofMillis(100);
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  /** More than a story gives. What others publish while the demo stays up is dropped here. */
  private static final int MAX_UNTOLD = 5_000;

  private record Arrival(Role watcher, Notification notification) {}

  private final Plot plot;
  private final UserAgent agent;
  private final XcapClient xcap;
  private final PrintWriter out;
  private final Instant start;
  private final Narrator narrator;
  private final Publication phone;
  private final Map<Role, Subscription> subscriptions = new EnumMap<>(Role.class);
  private final BlockingQueue<Arrival> arrivals = new LinkedBlockingQueue<>(MAX_UNTOLD);
  private int published;

  Story(Plot plot, UserAgent agent, XcapClient xcap, PrintWriter out) {
    this.plot = plot;
    this.agent = agent;
    this.xcap = xcap;
    this.out = out;
    // In the past, since the server would date a fix from the future anew.
    start = Instant.now().truncatedTo(ChronoUnit.SECONDS).minusSeconds(plot.track().size());
    narrator = new Narrator(out, start);
    phone = new Publication(agent, Role.TARGET.uri());
  }

  void play() throws InterruptedException {
    putRules(Documents.allow(Role.BLOCKED_LATER));
    out.printf("%nAlice stores her rules (XCAP PUT): Bob, Carol and Erin may see where she is,%n");
    out.printf("Dave only to %s, and nobody else at all.%n", Words.distance(OBSCURED_METRES));
    publishUpTo(1);

    out.printf(
        "%nThe first fix arrives (SIP PUBLISH). Five watchers ask for her (SIP SUBSCRIBE):%n");
    String fence = Words.distance(plot.fence().radius());
    subscribe(
        Role.MOVEMENT,
        "every move of " + Words.distance(plot.step()),
        Documents.moved(plot.step()));
    subscribe(
        Role.GEOFENCE,
        "every crossing of a fence, " + fence + " around " + Words.place(plot.fence().centre()),
        Documents.enterOrExit(plot.fence()));
    for (Role watcher : List.of(Role.OBSCURED, Role.BLOCKED_LATER, Role.STRANGER)) {
      subscribe(watcher, "every change", new byte[0]);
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

  private void putRules(String forErin) throws InterruptedException {
    UserId alice = new UserId(Role.TARGET.uri());
    List<String> rules =
        List.of(
            Documents.allow(Role.MOVEMENT),
            Documents.allow(Role.GEOFENCE),
            Documents.allowWithin(Role.OBSCURED, OBSCURED_METRES),
            forErin);
    try {
      xcap.put(XcapUri.rulesOf(alice), alice, Documents.ruleset(rules)).get();
    } catch (ExecutionException e) {
      throw new Failure("cannot store the rules: " + e.getMessage(), e);
    }
  }

  private void subscribe(Role watcher, String wish, byte[] filter) throws InterruptedException {
    Subscription subscription = new Subscription(agent, Role.TARGET.uri(), watcher.uri());
    SIPResponse answer =
        subscription.start(
            filter, notification -> arrivals.offer(new Arrival(watcher, notification)));
    out.printf("  %-8s wants %s: %s%n", watcher, wish, Text.oneLine(UserAgent.describe(answer)));
    boolean admitted = answer.getStatusCode() < 300;
    if (admitted == (watcher == Role.STRANGER)) {
      throw new Failure("the server's answer to " + watcher + " is not what the rules say");
    }
    if (admitted) {
      subscriptions.put(watcher, subscription);
    }
  }

  private void publishUpTo(int fixes) throws InterruptedException {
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
    putRules(Documents.block(Role.BLOCKED_LATER));
    narrator.line("fix " + published, Role.TARGET, "changes her rules to block Erin (XCAP PUT)");
    tellUntil(Role.BLOCKED_LATER, notification -> notification.ending() != null);
    subscriptions.remove(Role.BLOCKED_LATER);
  }

  /** Returns once the watcher has heard all that the server had for it. */
  private void catchUp(Role watcher) throws InterruptedException {
    Objects.requireNonNull(subscriptions.get(watcher)).refresh();
    tellUntil(watcher, Notification::wasAskedFor);
  }

  private void tellUntil(Role watcher, Predicate<Notification> awaited)
      throws InterruptedException {
    Arrival arrival;
    do {
      arrival = tellNext();
    } while (arrival.watcher() != watcher || !awaited.test(arrival.notification()));
  }

  private Arrival tellNext() throws InterruptedException {
    Arrival arrival = arrivals.poll(PATIENCE.toSeconds(), TimeUnit.SECONDS);
    if (arrival == null) {
      throw new Failure("a NOTIFY that is due has not come in " + PATIENCE.toSeconds() + " s");
    }
    narrator.tell(arrival.watcher(), arrival.notification());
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
