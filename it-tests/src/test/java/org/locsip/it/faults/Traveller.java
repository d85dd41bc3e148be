package org.locsip.it.faults;

import java.time.Instant;
import java.time.LocalTime;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.locsip.it.faults.Clients.Outcome;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.Xml;

/**
 * A Target that crosses its watchers' fence with every fix, while they come and go and its rules
 * change. It keeps the record of what was acknowledged, and so of who must and must not see what.
 */
final class Traveller {
  static final String FRIEND = "sip:friend@example.com";

  /** Is granted everything and nothing in turn, so that its subscriptions go on. */
  static final String FICKLE = "sip:fickle@example.com";

  /** May subscribe, and never see anything. */
  static final String STRANGER = "sip:stranger@example.com";

  static final String FILTER = Xml.triggers(Step.FENCE);

  private static final int MAX_VISITS = 3;

  final int number;
  final String uri;

  /** Lists join these. */
  final List<Watching> watchings = new CopyOnWriteArrayList<>();

  /** The steps that began after a block was acknowledged, and were over before it was lifted. */
  final BitSet hiddenFromFickle = new BitSet();

  /** For each subscription whose end was acknowledged, the step after that. */
  final Map<Watching, Integer> endedBefore = new HashMap<>();

  /** When each step was acknowledged, and what came before it, for the report of a fault. */
  final Map<Integer, String> diary = new HashMap<>();

  final List<Integer> publicationsLost = new ArrayList<>();
  final AtomicLong longestWaitNanos = new AtomicLong();
  volatile int steps;
  int ruleChanges;

  private final Clients clients;
  private final Random random;
  private final Queue<Watching> visits = new ArrayDeque<>();
  private String entityTag;
  private Instant time = Instant.EPOCH;
  private int revision;
  private int blockedSince = -1;

  // A block or an end rightly takes back what waits. So each is prepared: the watcher is owed no
  // further crossing, and it comes when the watcher has all that it was owed. The Target goes on.
  private boolean blockIsDue;
  private Watching leaving;

  Traveller(int number, Clients clients, long seed) {
    this.number = number;
    this.clients = clients;
    uri = "sip:traveller" + number + "@example.com";
    random = new Random(seed * 1_000 + number);
  }

  /** The number of the traveller whose URI is in this text. */
  static int numberIn(String text) {
    return Integer.parseInt(text.replaceAll(".*traveller(\\d+)@.*", "$1"));
  }

  void begin() throws InterruptedException {
    putRules(Xml.EVERYTHING);
    publish();
    for (String watcher : List.of(FRIEND, FICKLE, STRANGER)) {
      subscribe(clients, watcher);
    }
  }

  /** One crossing, and now and then something else. */
  void step() throws InterruptedException {
    Step step = new Step(number, steps);
    watchings.forEach(watching -> watching.allow(step));
    publish();
    for (Watching watching : watchings) {
      if (isOwedCrossings(watching)) {
        watching.owe(step);
      }
    }
    switch (random.nextInt(24)) {
      case 0, 1 -> toggleFickle();
      case 2 -> visits.add(subscribe(clients, FRIEND));
      case 3 -> clients.refresh(watchings.get(random.nextInt(3)));
      default -> Thread.sleep(150 + random.nextInt(200));
    }
    if (blockIsDue && fickles().allMatch(each -> each.isUpToDate(number))) {
      blockFickle();
    }
    if (leaving == null && visits.size() > MAX_VISITS) {
      leaving = visits.remove();
    }
    if (leaving != null && leaving.isUpToDate(number)) {
      clients.unsubscribe(leaving);
      endedBefore.put(leaving, steps);
      watchings.remove(leaving);
      leaving = null;
    }
  }

  private boolean isOwedCrossings(Watching watching) {
    return watching.watcher.equals(FRIEND)
        ? !watching.equals(leaving)
        : watching.watcher.equals(FICKLE) && blockedSince < 0 && !blockIsDue;
  }

  private void publish() throws InterruptedException {
    Step step = new Step(number, steps);
    Instant now = Instant.now().truncatedTo(ChronoUnit.MILLIS);
    // With its own time, an attempt that arrives late cannot pass for a newer fix.
    time = now.isAfter(time) ? now : time.plusMillis(1);
    String pidf = Xml.pidf(step.point(), time);
    long began = System.nanoTime();
    while (true) {
      Outcome outcome =
          clients.settle(
              () ->
                  Request.publish(uri, pidf)
                      .with("Expires", "3600")
                      .with("SIP-If-Match", entityTag));
      int status = outcome.response().status();
      entityTag = outcome.response().header("SIP-ETag");
      if (status == 200) {
        break;
      } else if (status != 412) {
        throw new AssertionError("a fix is refused: " + outcome.response());
      } else if (!outcome.retried()) {
        publicationsLost.add(steps);
      }
    }
    longestWaitNanos.accumulateAndGet(System.nanoTime() - began, Math::max);
    if (blockedSince >= 0) {
      hiddenFromFickle.set(blockedSince, steps);
    }
    diary.merge(steps, "acknowledged at " + LocalTime.now(), String::concat);
    steps = step.number() + 1;
  }

  Watching subscribe(Clients from, String watcher) throws InterruptedException {
    Watching watching =
        from.subscribe(watcher, () -> Request.subscribe(uri, watcher).asking(FILTER));
    watchings.add(watching);
    return watching;
  }

  private void toggleFickle() throws InterruptedException {
    if (blockedSince < 0) {
      blockIsDue = true;
    } else {
      blockedSince = -1;
      fickles().forEach(each -> each.blockUntil(number, steps));
      changeRules(Xml.EVERYTHING);
    }
  }

  private void blockFickle() throws InterruptedException {
    blockIsDue = false;
    fickles().forEach(each -> each.blockUntil(number, Integer.MAX_VALUE));
    changeRules("");
    blockedSince = steps;
  }

  private Stream<Watching> fickles() {
    return watchings.stream().filter(each -> each.watcher.equals(FICKLE));
  }

  private void changeRules(String ficklesGrant) throws InterruptedException {
    putRules(ficklesGrant);
    diary.merge(steps, "after a change of rules, ", String::concat);
    ruleChanges++;
  }

  private void putRules(String ficklesGrant) throws InterruptedException {
    clients.putRules(
        uri,
        () ->
            Xml.ruleset(
                Xml.allow(FRIEND),
                Xml.allow(STRANGER, ""),
                Xml.rule("fickle" + ++revision, Xml.one(FICKLE), "allow", ficklesGrant)));
  }
}
