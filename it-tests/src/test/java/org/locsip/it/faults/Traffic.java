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
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.Xml;

/** Travellers and their watchers, going on through the faults, and the verdict on what they saw. */
final class Traffic implements AutoCloseable {
  private static final int TRAVELLERS = 12;
  private static final int SITTERS = 12;
  private static final int LIST_MEMBERS = 3;
  private static final Duration DELIVERY_PATIENCE = Duration.ofSeconds(45);

  /** The longest that a fix took, and that a watcher went without its periodic NOTIFY. */
  record Waits(Duration fix, Duration timer) {}

  private final Clients clients;
  private final List<Traveller> travellers;
  private final List<Sitter> sitters;
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final List<Future<?>> journeys = new ArrayList<>();
  private volatile boolean over;

  Traffic(List<Server> servers, long seed) throws IOException {
    clients = new Clients(servers, seed);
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
        subscribeToList(watcher, travellers.subList(first, first + LIST_MEMBERS));
      }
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
    awaitProgress();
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
    over = true;
    for (Future<?> journey : journeys) {
      journey.get();
    }
    long deadline = System.nanoTime() + DELIVERY_PATIENCE.toNanos();
    while (!missed().isEmpty() && System.nanoTime() - deadline < 0) {
      Thread.sleep(100);
    }
    // Before the refreshes, whose NOTIFYs would make up for the last crossing.
    List<String> missed = missed();
    for (Watching watching : clients.all()) {
      if (watching.isLive()) {
        clients.refresh(watching);
      }
    }
    List<String> lost = lost();
    List<String> leaked = leaked();
    System.out.printf(
        "Acknowledged: %d fixes, %d subscriptions, %d rule changes. Owed: %d crossings.%n"
            + "Lost: %d. Missed: %d. Against the rules: %d. Positions sent again: %d.%n"
            + "Times that a Target waited for a watcher who was far behind: %d.%n",
        travellers.stream().mapToInt(traveller -> traveller.steps).sum(),
        sum(watching -> watching.wasAccepted() ? 1 : 0),
        travellers.stream().mapToInt(traveller -> traveller.ruleChanges).sum(),
        sum(Watching::crossingsOwed),
        lost.size(),
        missed.size(),
        leaked.size(),
        sum(Watching::repeats),
        travellers.stream().mapToInt(traveller -> traveller.halts).sum());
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
          softly
              .assertThat(clients.all().stream().filter(watching -> watching.misnumbered() > 0))
              .as("dialogs whose CSeq did not rise")
              .isEmpty();
        });
  }

  @Override
  public void close() {
    threads.shutdownNow();
    clients.close();
  }

  /** A member is owed its crossings from when the list has shown it. */
  private void subscribeToList(String watcher, List<Traveller> members)
      throws InterruptedException {
    String list = Xml.list(members.stream().map(member -> member.uri).toArray(String[]::new));
    Watching watching =
        clients.subscribe(
            watcher, () -> Request.subscribeToList(watcher).asking(list, Traveller.FILTER));
    long deadline = System.nanoTime() + DELIVERY_PATIENCE.toNanos();
    for (Traveller member : members) {
      while (!watcher.equals(Traveller.STRANGER) && watching.seen(member.number).isEmpty()) {
        if (System.nanoTime() - deadline > 0) {
          throw new AssertionError(watching + " never shows " + member.uri);
        }
        Thread.sleep(20);
      }
      member.watchings.add(watching);
    }
  }

  private List<String> lost() {
    List<String> lost = new ArrayList<>();
    clients.all().stream()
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
    for (Watching watching : clients.all()) {
      travellers.forEach(t -> describe(watching, t, watching.missed(t.number), missed));
    }
    return missed;
  }

  private List<String> leaked() {
    List<String> leaked = new ArrayList<>();
    for (Watching watching : clients.all()) {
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
    return leaked;
  }

  private static void describe(Watching watching, Traveller of, BitSet steps, List<String> into) {
    steps.stream()
        .forEach(
            step ->
                into.add(watching + ": " + new Step(of.number, step) + ", " + of.diary.get(step)));
  }

  private int sum(ToIntFunction<Watching> count) {
    return clients.all().stream().mapToInt(count).sum();
  }
}
