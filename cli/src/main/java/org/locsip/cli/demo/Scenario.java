package org.locsip.cli.demo;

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
import org.locsip.cli.common.Failure;
import org.locsip.cli.common.HumanText;
import org.locsip.cli.common.Text;
import org.locsip.cli.rules.StoredRules;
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

/** The demo's scenario: Alice stores her rules, five watchers ask for her, and she moves. */
final class Scenario {
  private static final int OBSCURED_METRES = 2_000;
  private static final Duration PLAYING_TIME = Duration.ofSeconds(4);
  private static final Duration LONGEST_PAUSE = Duration.ofMillis(100);
  private static final Duration NOTIFY_TIMEOUT = Duration.ofSeconds(30);

  /**
   * More than the scenario produces. What others publish while the demo stays up is dropped here.
   */
  private static final int MAX_QUEUED_EVENTS = 5_000;

  private record ReceivedEvent(DemoUser watcher, LocationEvent event) {}

  private final DemoPlan plan;
  private final LocationClient client;
  private final StoredRules rules;
  private final PrintWriter out;
  private final Instant start;
  private final NotifyPrinter printer;
  private final Publication phone;
  private final Map<DemoUser, Subscription> subscriptions = new EnumMap<>(DemoUser.class);
  private final BlockingQueue<ReceivedEvent> received =
      new LinkedBlockingQueue<>(MAX_QUEUED_EVENTS);
  private int published;

  Scenario(
      DemoPlan plan, LocationClient client, Publication phone, StoredRules rules, PrintWriter out) {
    this.plan = plan;
    this.client = client;
    this.phone = phone;
    this.rules = rules;
    this.out = out;
    // In the past, since the server would date a fix from the future anew.
    start = Instant.now().truncatedTo(ChronoUnit.SECONDS).minusSeconds(plan.track().size());
    printer = new NotifyPrinter(out, start);
  }

  void play() throws InterruptedException, LocationException {
    allow(DemoUser.MOVEMENT, Grant.UNRESTRICTED);
    allow(DemoUser.GEOFENCE, Grant.UNRESTRICTED);
    allow(DemoUser.OBSCURED, new Grant(false, CivicLevel.NONE, OBSCURED_METRES, UsageChanges.NONE));
    allow(DemoUser.BLOCKED_LATER, Grant.UNRESTRICTED);
    out.printf("%nAlice stores her rules (XCAP PUT): Bob, Carol and Erin may see where she is,%n");
    out.printf("Dave only to %s, and nobody else at all.%n", HumanText.distance(OBSCURED_METRES));
    publishUpTo(1);

    out.printf(
        "%nThe first fix arrives (SIP PUBLISH). Five watchers ask for her (SIP SUBSCRIBE):%n");
    String fence = HumanText.distance(plan.fence().radius());
    subscribe(
        DemoUser.MOVEMENT,
        "every move of " + HumanText.distance(plan.step()),
        Filter.empty().moved(plan.step()));
    subscribe(
        DemoUser.GEOFENCE,
        "every crossing of a fence, " + fence + " around " + HumanText.place(plan.fence().centre()),
        Filter.empty().fence("park", plan.fence()));
    for (DemoUser watcher : List.of(DemoUser.OBSCURED, DemoUser.BLOCKED_LATER, DemoUser.STRANGER)) {
      subscribe(watcher, "every change", Filter.empty());
    }

    out.printf("%nAlice sets off. This is what each watcher hears (SIP NOTIFY):%n");
    while (subscriptions.keySet().stream().anyMatch(watcher -> printer.notifies(watcher) == 0)) {
      printNext();
    }
    publishUpTo((plan.track().size() + 1) / 2);
    blockErin();
    publishUpTo(plan.track().size());
    for (DemoUser watcher : subscriptions.keySet()) {
      catchUp(watcher);
    }
    summarize();
  }

  private void allow(DemoUser watcher, Grant grant) throws InterruptedException {
    rules.change((editor, document) -> editor.allow(document, new UserId(watcher.uri()), grant));
  }

  private void subscribe(DemoUser watcher, String description, Filter filter)
      throws InterruptedException, LocationException {
    Query query = Query.of(DemoUser.TARGET.uri()).as(watcher.uri()).filter(filter);
    String answer = "200 OK";
    try {
      subscriptions.put(
          watcher, client.watch(query, event -> received.offer(new ReceivedEvent(watcher, event))));
    } catch (LocationException refusal) {
      if (refusal.status() != 403) {
        throw refusal;
      }
      answer = String.valueOf(refusal.getMessage());
    }
    out.printf("  %-8s wants %s: %s%n", watcher, description, Text.oneLine(answer));
    if (subscriptions.containsKey(watcher) == (watcher == DemoUser.STRANGER)) {
      throw new Failure("the server's answer to " + watcher + " is not what the rules say");
    }
  }

  private void publishUpTo(int fixes) throws InterruptedException, LocationException {
    long pause = Math.min(PLAYING_TIME.toNanos() / plan.track().size(), LONGEST_PAUSE.toNanos());
    while (published < fixes) {
      long due = System.nanoTime() + pause;
      Shape point = new Shape.Point(plan.track().points().get(published));
      phone.publish(Fix.of(start.plusSeconds(published), point));
      published++;
      TimeUnit.NANOSECONDS.sleep(due - System.nanoTime());
      while (!received.isEmpty()) {
        printNext();
      }
    }
  }

  private void blockErin() throws InterruptedException {
    // A change of rules replaces the NOTIFYs that still wait. Bob is left out, since a refresh
    // would have him measure from a place that the demo does not show.
    for (DemoUser watcher : List.of(DemoUser.GEOFENCE, DemoUser.OBSCURED, DemoUser.BLOCKED_LATER)) {
      catchUp(watcher);
    }
    rules.change(
        (editor, document) -> editor.block(document, new UserId(DemoUser.BLOCKED_LATER.uri())));
    printer.line("fix " + published, DemoUser.TARGET, "changes her rules to block Erin (XCAP PUT)");
    printUntil(DemoUser.BLOCKED_LATER, LocationEvent.Ended.class::isInstance);
    subscriptions.remove(DemoUser.BLOCKED_LATER);
  }

  /** Returns once the watcher has received all that the server had for it. */
  private void catchUp(DemoUser watcher) throws InterruptedException {
    Objects.requireNonNull(subscriptions.get(watcher)).refresh();
    printUntil(
        watcher,
        event -> event instanceof Located located && located.reasons().contains("subscribe"));
  }

  private void printUntil(DemoUser watcher, Predicate<LocationEvent> awaited)
      throws InterruptedException {
    ReceivedEvent next;
    do {
      next = printNext();
    } while (next.watcher() != watcher || !awaited.test(next.event()));
  }

  private ReceivedEvent printNext() throws InterruptedException {
    ReceivedEvent next = received.poll(NOTIFY_TIMEOUT.toSeconds(), TimeUnit.SECONDS);
    if (next == null) {
      throw new Failure(
          "a NOTIFY that is due has not come in " + NOTIFY_TIMEOUT.toSeconds() + " s");
    }
    printer.print(next.watcher(), next.event());
    return next;
  }

  private void summarize() {
    Map<DemoUser, String> why = new EnumMap<>(DemoUser.class);
    why.put(DemoUser.MOVEMENT, "movement");
    why.put(DemoUser.GEOFENCE, "the fence");
    why.put(DemoUser.OBSCURED, "every change, but only to " + HumanText.distance(OBSCURED_METRES));
    why.put(DemoUser.BLOCKED_LATER, "every change, until she was blocked");
    why.put(DemoUser.STRANGER, "nothing: no rule lets her in");
    int total = why.keySet().stream().mapToInt(printer::notifies).sum();
    out.printf(
        "%n%s in, %s out:%n",
        HumanText.count(published, "fix", "fixes"), HumanText.count(total, "NOTIFY", "NOTIFYs"));
    why.forEach(
        (watcher, words) ->
            out.printf("  %-8s %4s  %s%n", watcher, printer.notifies(watcher), words));
  }
}
