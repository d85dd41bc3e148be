package org.locsip.it.faults;

import static org.assertj.core.api.SoftAssertions.assertSoftly;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.BooleanSupplier;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.locsip.it.faults.EventLog.Flaw;
import org.locsip.it.harness.Kamailio;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.RoamingPeer.Transport;
import org.locsip.it.harness.Xml;

/** Travellers and their watchers, going on through the faults, and the verdict on what they saw. */
final class Traffic implements AutoCloseable {
  private static final int TRAVELLERS = 12;
  private static final int SITTERS = 12;
  private static final int LIST_MEMBERS = 3;
  private static final Duration DELIVERY_PATIENCE = Duration.ofSeconds(90);

  /** The longest that a fix took, and that a watcher went without its periodic NOTIFY. */
  record Waits(Duration fix, Duration timer) {}

  private final Clients clients;
  private final List<Traveller> travellers;
  private final List<Sitter> sitters;
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final List<Future<?>> journeys = new ArrayList<>();
  private final List<FlakyWatcher> flaky = new ArrayList<>();
  private final List<HttpWatcher> applications;
  private final List<Future<?>> failing = new ArrayList<>();
  private volatile boolean faultsOver;
  private volatile boolean over;

  /** Without a proxy, which is then null, every watcher talks to the servers directly. */
  Traffic(List<Server> servers, Kamailio proxy, long seed) throws IOException {
    clients = new Clients(servers, Transport.UDP, null, seed);
    for (Transport transport : Transport.values()) {
      flaky.add(new FlakyWatcher(servers, transport, null, seed * 10 + flaky.size()));
      if (proxy != null) {
        flaky.add(new FlakyWatcher(servers, transport, proxy, seed * 10 + flaky.size()));
      }
    }
    applications =
        Stream.of(Traveller.FRIEND, Traveller.FICKLE, Traveller.FRIEND)
            .map(watcher -> new HttpWatcher(servers, watcher, seed))
            .toList();
    travellers =
        IntStream.range(0, TRAVELLERS).mapToObj(n -> new Traveller(n, clients, seed)).toList();
    sitters = IntStream.range(0, SITTERS).mapToObj(n -> new Sitter(n, clients)).toList();
  }

  void begin() throws Exception {
    for (Traveller traveller : travellers) {
      traveller.begin();
    }
    for (Sitter sitter : sitters) {
      sitter.begin();
    }
    for (int first = 0; first < TRAVELLERS; first += LIST_MEMBERS) {
      for (String watcher : List.of(Traveller.FRIEND, Traveller.FICKLE, Traveller.STRANGER)) {
        subscribeToList(clients, watcher, travellers.subList(first, first + LIST_MEMBERS));
      }
    }
    for (int i = 0; i < flaky.size(); i++) {
      Clients own = flaky.get(i).clients;
      List<Traveller> watched = travellers.subList(i * LIST_MEMBERS, (i + 1) * LIST_MEMBERS);
      subscribeToList(own, Traveller.FRIEND, watched);
      for (Traveller traveller : watched) {
        awaitShown(traveller.subscribe(own, Traveller.FRIEND), traveller);
      }
    }
    for (HttpWatcher application : applications) {
      application.subscribe(travellers, application.equals(applications.get(0)));
      threads.submit(application::read);
    }
    for (Traveller traveller : travellers) {
      journeys.add(
          threads.submit(
              () -> {
                while (!over) {
                  traveller.step();
                }
                return null;
              }));
    }
    for (FlakyWatcher watcher : flaky) {
      failing.add(
          threads.submit(
              () -> {
                while (!faultsOver || !watcher.hasFailedInEveryWay()) {
                  watcher.failOnce();
                }
                return null;
              }));
    }
    awaitProgress();
  }

  /** False if the time is up first. */
  static boolean await(Duration patience, BooleanSupplier condition) throws InterruptedException {
    long deadline = System.nanoTime() + patience.toNanos();
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() - deadline > 0) {
        return false;
      }
      Thread.sleep(50);
    }
    return true;
  }

  /** Waits until each traveller has got on and each timer has rung. */
  Waits awaitProgress() throws InterruptedException, ExecutionException {
    int[] notifies = sitters.stream().mapToInt(Sitter::notifies).toArray();
    int[] before = travellers.stream().mapToInt(traveller -> traveller.steps).toArray();
    for (Traveller traveller : travellers) {
      Future<?> journey = journeys.get(traveller.number);
      while (traveller.steps < before[traveller.number] + 2) {
        if (journey.isDone()) {
          journey.get();
        }
        Thread.sleep(50);
      }
    }
    List<Duration> silences = new ArrayList<>();
    for (int i = 0; i < SITTERS; i++) {
      silences.add(sitters.get(i).awaitTimer(notifies[i]));
    }
    long fix =
        travellers.stream().mapToLong(t -> t.longestWaitNanos.getAndSet(0)).max().orElseThrow();
    return new Waits(Duration.ofNanos(fix), Collections.max(silences));
  }

  /** Once every server is back, so that few attempts go unanswered. */
  void refreshIdlePublications() throws InterruptedException {
    for (Sitter sitter : sitters) {
      sitter.refreshPublication();
    }
  }

  /** Ends the journeys, and holds what the watchers were sent against what was acknowledged. */
  void judge() throws InterruptedException, ExecutionException {
    faultsOver = true;
    for (Future<?> watcher : failing) {
      watcher.get();
    }
    over = true;
    for (Future<?> journey : journeys) {
      journey.get();
    }
    await(DELIVERY_PATIENCE, () -> missed().isEmpty());
    // Before the refreshes, which would make the server send what it has failed to retry.
    List<String> missed = missed();
    for (Clients each : allClients().toList()) {
      each.refreshAll();
    }
    List<String> lost = lost();
    List<String> leaked = leaked();
    System.out.printf(
        "Acknowledged: %d fixes, %d subscriptions, %d rule changes. Owed: %d crossings. Over HTTP: %d.%n"
            + "Failures of watchers and proxy: %d. Repeats dropped by number: %d.%n"
            + "Lost: %d. Missed: %d. Against the rules: %d. Flawed events: %s.%n",
        travellers.stream().mapToInt(traveller -> traveller.steps).sum(),
        sum(watching -> watching.wasAccepted() ? 1 : 0),
        travellers.stream().mapToInt(traveller -> traveller.ruleChanges).sum(),
        sum(Watching::crossingsOwed),
        applications.stream().mapToInt(HttpWatcher::crossings).sum(),
        flaky.stream().mapToInt(watcher -> watcher.failed).sum(),
        sum(Watching::repeats),
        lost.size(),
        missed.size(),
        leaked.size(),
        Stream.of(Flaw.values()).map(flaw -> flaw + " " + findings(flaw).size()).toList());
    assertSoftly(
        softly -> {
          softly.assertThat(sum(Watching::crossingsOwed)).as("crossings owed").isPositive();
          softly
              .assertThat(sitters)
              .as("entity tags that outlived a fault")
              .anyMatch(sitter -> sitter.tagsFound > 0);
          softly.assertThat(lost).as("subscriptions and publications lost").isEmpty();
          softly.assertThat(missed).as("crossings missed").isEmpty();
          softly.assertThat(leaked).as("locations sent against the rules").isEmpty();
          for (Flaw flaw : Flaw.values()) {
            softly.assertThat(findings(flaw)).as("events: %s", flaw).isEmpty();
          }
          // A flaky watcher may get an abandoned NOTIFY after its successor.
          softly
              .assertThat(clients.all().stream().filter(watching -> watching.misnumbered() > 0))
              .as("dialogs whose CSeq did not rise")
              .isEmpty();
        });
  }

  @Override
  public void close() throws IOException {
    threads.shutdownNow();
    applications.forEach(HttpWatcher::close);
    for (Clients each : allClients().toList()) {
      each.close();
    }
  }

  /** A member is owed its crossings from when the list has shown it. */
  private static void subscribeToList(Clients from, String watcher, List<Traveller> members)
      throws InterruptedException {
    String list = Xml.list(members.stream().map(member -> member.uri).toArray(String[]::new));
    Watching watching =
        from.subscribe(
            watcher, () -> Request.subscribeToList(watcher).asking(list, Traveller.FILTER));
    for (Traveller member : members) {
      if (!watcher.equals(Traveller.STRANGER)) {
        awaitShown(watching, member);
      }
      member.watchings.add(watching);
    }
  }

  private static void awaitShown(Watching watching, Traveller target) throws InterruptedException {
    if (!await(DELIVERY_PATIENCE, () -> !watching.seen(target.number).isEmpty())) {
      throw new AssertionError(watching + " never shows " + target.uri);
    }
  }

  private Stream<Clients> allClients() {
    return Stream.concat(Stream.of(clients), flaky.stream().map(watcher -> watcher.clients));
  }

  private List<Watching> all() {
    return allClients().flatMap(each -> each.all().stream()).toList();
  }

  /** A subscription whose 200 was lost has no record of the steps that it may be told. */
  private List<String> findings(Flaw flaw) {
    return Stream.concat(
            all().stream().filter(Watching::wasAccepted).map(watching -> watching.findings(flaw)),
            applications.stream().map(application -> application.findings(flaw)))
        .flatMap(List::stream)
        .toList();
  }

  private List<String> lost() {
    List<String> lost = new ArrayList<>();
    all().stream()
        .filter(watching -> watching.howLost() != null)
        .forEach(watching -> lost.add(watching + ": " + watching.howLost()));
    for (Traveller traveller : travellers) {
      traveller.publicationsLost.forEach(
          step -> lost.add("the publication of " + new Step(traveller.number, step - 1)));
    }
    sitters.forEach(sitter -> lost.addAll(sitter.lost));
    return lost;
  }

  private List<String> missed() {
    List<String> missed = new ArrayList<>();
    for (Watching watching : all()) {
      travellers.forEach(t -> describe(watching, t, watching.missed(t.number), missed));
    }
    for (HttpWatcher application : applications) {
      travellers.forEach(t -> describe(application, t, application.missed(t), missed));
    }
    return missed;
  }

  private List<String> leaked() {
    List<String> leaked = new ArrayList<>();
    for (Watching watching : all()) {
      for (Traveller traveller : travellers) {
        BitSet seen = watching.seen(traveller.number);
        if (watching.watcher.equals(Traveller.FICKLE)) {
          seen.and(traveller.hiddenFromFickle);
        } else if (watching.watcher.equals(Traveller.FRIEND)) {
          seen.clear(0, traveller.endedBefore.getOrDefault(watching, traveller.steps));
        }
        describe(watching, traveller, seen, leaked);
      }
    }
    for (HttpWatcher application : applications) {
      travellers.forEach(t -> describe(application, t, application.leaked(t), leaked));
    }
    return leaked;
  }

  private static void describe(Object watcher, Traveller of, BitSet steps, List<String> into) {
    steps.stream()
        .forEach(
            step ->
                into.add(watcher + ": " + new Step(of.number, step) + ", " + of.diary.get(step)));
  }

  private int sum(ToIntFunction<Watching> count) {
    return all().stream().mapToInt(count).sum();
  }
}
