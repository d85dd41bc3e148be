package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.Documents.EVERYTHING;
import static org.locsip.notifier.Documents.allow;
import static org.locsip.notifier.Documents.fence;
import static org.locsip.notifier.Documents.trigger;
import static org.locsip.notifier.World.ALICE;
import static org.locsip.notifier.World.BOB;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.locsip.filters.FenceCrossing;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.dialog.EventText;
import org.locsip.notifier.dialog.NotifyResponse;
import org.locsip.notifier.model.Event;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.StoredEvent;
import org.locsip.notifier.model.TargetMessage;

/**
 * What a watcher learns from the events' numbers, in any order of crossings, absences, faults of
 * the store, refreshes, changes of rules, crashes and takeovers. Every fix crosses the fence.
 */
class EventNumbersTest {

  private static final UserId FAY = new UserId("sip:fay@" + RemoteServer.DOMAIN);
  private static final List<NotifyResponse> TEMPORARY =
      List.of(new NotifyResponse(408, null, null, true), new NotifyResponse(503, null, null));

  /** What may cost the watcher a crossing in one run. */
  private enum Loss {
    NONE,
    /** Only a few events may wait. */
    OVERFLOW,
    REFUSAL,
    PAUSE,
    /** A maximum rate merges the events. */
    RATE,
    /** The Target's rules cannot be had. */
    OUTAGE,
    /** The Target hides for a while. */
    HIDDEN;

    boolean isAlwaysReported() {
      return this != PAUSE && this != RATE && this != HIDDEN;
    }
  }

  private final World world = new World();
  private final List<String> steps = new ArrayList<>();
  private final List<Instant> crossings = new ArrayList<>();

  private Random random;
  private Loss loss;
  private boolean isRemote;
  private Subscriber bob;

  /** The phone, or the other server, repeats each crossing until it is acknowledged. */
  private int acknowledged;

  private Object attempt;

  /** Once a hiding is confirmed, how many NOTIFYs the watcher had then; else -1. */
  private int hiddenSince = -1;

  private Object latestRules;

  @Property(seed = "6665", tries = 300, shrinking = ShrinkingMode.OFF)
  void eachCrossingHasOneNumberAndIsDeliveredOrReportedAsAGap(@ForAll long seed) {
    new EventNumbersTest().run(seed);
  }

  void run(long seed) {
    begin(seed);
    try {
      for (int i = 0; i < 60; i++) {
        act();
      }
      calmDown();
      checkEvents();
      checkNothingIsLeft();
    } catch (AssertionError | RuntimeException e) {
      throw new AssertionError(steps + "\n" + bob.events() + "\n" + e.getMessage(), e);
    }
  }

  private void begin(long seed) {
    random = new Random(seed);
    isRemote = random.nextBoolean();
    boolean isList = random.nextBoolean();
    loss = Loss.values()[random.nextInt(isRemote ? 5 : 7)];
    world.maxWaitingEvents = loss == Loss.OVERFLOW ? 8 : 1_000;
    world.restart();
    steps.add((isRemote ? "remote " : "local ") + (isList ? "member " : "single ") + loss);
    world.move(ALICE, world.fix(2));
    bob = world.bob().expires(50_000).with(trigger(fence(1, "")));
    if (loss == Loss.RATE) {
      bob.at("min-interval=5");
    }
    if (isList) {
      bob.toList(isRemote ? FAY : ALICE, World.CAROL);
    } else if (isRemote) {
      bob.toRemote(FAY);
    }
    bob.start();
    world.start();
    world.pass(5);
    world.scheduler.shuffle = random;
  }

  private void act() {
    Node some = world.nodes.get(random.nextInt(world.nodes.size()));
    switch (random.nextInt(20)) {
      case 0, 1, 2 -> cross(1);
      case 3 -> cross(random.nextInt(12));
      case 4 -> step("absent", () -> bob.failWith(TEMPORARY.get(random.nextInt(2))));
      case 5 -> step("back", () -> bob.failWith(null));
      case 6 -> step("slow", bob::slow);
      case 7 -> step("200", () -> bob.respond(NotifyResponse.OK));
      case 8 -> step("408", () -> bob.respond(TEMPORARY.get(0)));
      case 9 -> step("quick", bob::catchUp);
      case 10 -> step("refresh", () -> bob.requestRefresh(outcome -> {}));
      case 11 -> step("wait", () -> world.pass(random.nextDouble(random.nextBoolean() ? 2 : 60)));
      case 12 -> step("disk", () -> toggleSlowDisk(some));
      case 13 -> step("write", () -> some.write(1 + random.nextInt(3)));
      case 14 -> step("store", this::breakOrMendStore);
      case 15 -> step("crash", () -> crash(some));
      case 16 -> step("handover", () -> handOver(some));
      case 17 -> step("show", () -> putRules(EVERYTHING));
      default -> causeLoss();
    }
    report();
    for (int tasks = random.nextInt(40); tasks > 0; tasks--) {
      world.scheduler.step();
    }
    checkHidden();
  }

  private void step(String name, Runnable action) {
    steps.add(name);
    action.run();
  }

  private void causeLoss() {
    switch (loss) {
      case REFUSAL -> step("400", () -> bob.respond(new NotifyResponse(400, null, null)));
      case PAUSE -> step("pause", () -> bob.holding("*").requestRefresh(outcome -> {}));
      case OUTAGE -> step("xdms", () -> world.xdmsDown = !world.xdmsDown);
      case HIDDEN -> step("hide", () -> putRules(""));
      default -> cross(3);
    }
  }

  private void cross(int count) {
    steps.add("cross " + count);
    for (int i = 0; i < count; i++) {
      world.scheduler.jump(Duration.ofMillis(1));
      crossings.add(world.now());
      report();
      if (count > 1) {
        world.scheduler.settle();
      }
    }
  }

  private void report() {
    if (attempt != null || acknowledged == crossings.size()) {
      return;
    }
    Object mine = new Object();
    attempt = mine;
    Consumer<Boolean> answered =
        taken -> {
          if (mine.equals(attempt)) {
            attempt = null;
            if (taken) {
              acknowledged++;
              report();
            }
          }
        };
    boolean enters = acknowledged % 2 == 0;
    Instant time = crossings.get(acknowledged);
    RemoteServer far = world.remote;
    if (isRemote) {
      // Behind any answer to a refresh that is on its way.
      world.scheduler.run(
          null,
          () -> {
            if (mine.equals(attempt)) {
              String what = enters ? "enter" : "exit";
              far.event = (acknowledged + 1) + ";" + what + "=1;time=" + time;
              far.latitude = enters ? 1 : 2;
              var notify = far.report(RemoteServer.DOMAIN, "active", null, what);
              far.event = null;
              far.deliver(far.last().id(), notify, status -> answered.accept(status == 200));
            }
          });
    } else {
      var fix = world.fix(enters ? 1 : 2).at(time);
      world
          .nodeOf(ALICE)
          .notifier
          .receive(new TargetMessage.Located(ALICE, "phone", fix, Duration.ofHours(9)))
          .thenAccept(answer -> answered.accept(answer instanceof Outcome.Published));
    }
  }

  private static void toggleSlowDisk(Node node) {
    node.write(Integer.MAX_VALUE);
    node.disk = node.disk == null ? new ArrayDeque<>() : null;
  }

  private void breakOrMendStore() {
    int fault = random.nextInt(7);
    steps.add("" + fault);
    world.store.full = fault == 0;
    world.store.unsure = fault == 1;
    world.store.unreadable = fault == 2;
  }

  private void crash(Node node) {
    boolean isSources = node.equals(world.nodeOf(isRemote ? bob.home() : ShardKey.of(ALICE)));
    steps.add(isSources + "/" + node.equals(world.nodeOf(bob.home())));
    world.kill(node);
    world.start();
    attempt = isSources ? null : attempt;
  }

  private void handOver(Node next) {
    boolean movesSource = random.nextBoolean();
    ShardKey home = movesSource && !isRemote ? ShardKey.of(ALICE) : bob.home();
    world.handOver(home, next);
    attempt = null;
  }

  private void putRules(String grant) {
    Object change = new Object();
    latestRules = change;
    checkHidden();
    hiddenSince = -1;
    world.stored.put(ALICE, Documents.rules(allow(BOB, grant)));
    var unused =
        world
            .rulesChanged(ALICE)
            .thenRun(
                () -> {
                  if (grant.isEmpty() && change.equals(latestRules)) {
                    hiddenSince = bob.received.size();
                  }
                });
  }

  private void checkHidden() {
    for (int i = hiddenSince; i >= 0 && i < bob.received.size(); i++) {
      Subscriber.Received late = bob.received.get(i);
      assertThat(late.text() + late.message().event() + late.message().reason())
          .doesNotContain("pos>", "enter", "exit", "inside", "outside");
    }
  }

  private void calmDown() {
    world.store.full = false;
    world.store.unsure = false;
    world.store.unreadable = false;
    world.xdmsDown = false;
    world.nodes.stream()
        .filter(node -> node.disk != null)
        .forEach(EventNumbersTest::toggleSlowDisk);
    bob.failWith(null);
    bob.catchUp();
    world.pass(100);
    report();
    world.pass(100);
    checkHidden();
    if (loss != Loss.NONE) {
      // One more crossing, which reports any gap.
      putRules(EVERYTHING);
      assertThat(bob.refresh()).isEqualTo(200);
      world.pass(10);
      cross(1);
      world.pass(10);
    }
    assertThat(acknowledged).isEqualTo(crossings.size());
  }

  private void checkEvents() {
    Map<Long, List<FenceCrossing>> byNumber = new HashMap<>();
    long lastNumber = 0;
    int lastCrossing = -1;
    boolean afterGap = false;
    for (String text : bob.events()) {
      Event event = EventText.parse(text);
      assertThat(byNumber.computeIfAbsent(event.number(), first -> event.crossings()))
          .as("the crossings of event %d", event.number())
          .isEqualTo(event.crossings());
      if (event.number() <= lastNumber) {
        continue;
      }
      assertThat(event.number() - event.gap()).as(text).isLessThanOrEqualTo(lastNumber + 1);
      assertThat(loss == Loss.NONE ? event.gap() : 0).as("a needless gap: %s", text).isZero();
      lastNumber = event.number();
      afterGap |= event.gap() > 0;
      for (FenceCrossing crossing : event.crossings()) {
        int index = crossings.indexOf(crossing.time());
        // An unanswered event that was taken back may be found again, once it is granted again.
        boolean mayRecur = afterGap && (loss == Loss.HIDDEN || loss == Loss.OUTAGE);
        assertThat(index)
            .as("a new crossing: %s", text)
            .isGreaterThan(lastCrossing - (mayRecur ? 1 : 0));
        assertThat(crossing.entered()).isEqualTo(index % 2 == 0);
        if (!afterGap && loss.isAlwaysReported()) {
          assertThat(index).as("the next crossing: %s", text).isEqualTo(lastCrossing + 1);
        }
        lastCrossing = index;
        afterGap = false;
      }
    }
    assertThat(lastCrossing).as("the last crossing").isEqualTo(crossings.size() - 1);
  }

  private void checkNothingIsLeft() {
    assertThat(world.store.records.values()).noneMatch(StoredEvent.class::isInstance);
    for (Node node : world.nodes) {
      assertThat(node.meters.get("locsip.events.waiting").gauge().value()).isZero();
    }
    assertThat(bob.expires(0).refresh()).isEqualTo(200);
    world.pass(200_000);
    assertThat(world.store.records).isEmpty();
  }
}
