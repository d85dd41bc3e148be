package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.Documents.EVERYTHING;
import static org.locsip.notifier.Documents.allow;
import static org.locsip.notifier.Documents.block;
import static org.locsip.notifier.Documents.fence;
import static org.locsip.notifier.Documents.trigger;
import static org.locsip.notifier.World.ALICE;
import static org.locsip.notifier.World.BOB;
import static org.locsip.notifier.World.CAROL;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.Subscriber.Received;
import org.locsip.notifier.dialog.NotifyResponse;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.PublishRequest;
import org.locsip.policy.Rules;

/** What holds in any order of fixes, rule changes, refreshes, answers and threads. */
class DisorderTest {
  private static final UserId FAY = new UserId("sip:fay@" + RemoteServer.DOMAIN);
  private static final UserId NUMBER = new UserId("tel:+15550100");
  private static final Rules SHOWING = Documents.rules(allow(BOB, EVERYTHING));
  private static final List<Rules> HIDING =
      List.of(Documents.rules(allow(BOB, "")), Documents.rules(block(BOB)));

  /** Alice is at latitude 1 or 2. Carol is at 1.001, which is near the first, or at 5. */
  private static final Map<UserId, Pattern> TRACES =
      Map.of(
          ALICE, Pattern.compile("pos>[12](\\.0+)? "),
          CAROL, Pattern.compile("pos>(1\\.001|5(\\.0+)? )|(?i)range"));

  private static final Pattern CROSSING = Pattern.compile("(enter|exit)(?!=)");

  private final World world = new World();
  private final List<Subscriber> subscribers = new ArrayList<>();
  private final List<String> crossings = new ArrayList<>();
  private final Map<Subscriber, List<Received>> refused = new HashMap<>();

  /** For each Target whose hiding has been confirmed, how many NOTIFYs each watcher had then. */
  private final Map<UserId, List<Integer>> hiddenSince = new HashMap<>();

  private final Map<UserId, Object> latestChange = new HashMap<>();
  private Random random;
  private int unanswered;
  private double latitude = 2;

  @Property(seed = "4662", tries = 150, shrinking = ShrinkingMode.OFF)
  void nothingFollowsOldRulesAndNothingIsLeftBehind(@ForAll long seed) {
    DisorderTest run = new DisorderTest();
    run.begin(seed);
    for (int i = 0; i < 80; i++) {
      run.act(true);
    }
    run.calmDown();
    run.end();
  }

  @Property(seed = "6447", tries = 150, shrinking = ShrinkingMode.OFF)
  void everyCrossingAndTheFinalStateAreNotified(@ForAll long seed) {
    DisorderTest run = new DisorderTest();
    run.begin(seed);
    for (int i = 0; i < 80; i++) {
      run.act(false);
    }
    run.calmDown();
    for (Subscriber fenced : run.subscribers.subList(0, 3)) {
      assertThat(run.crossingsToldTo(fenced)).as("%s", fenced.received).isEqualTo(run.crossings);
      assertThat(
              fenced.eventsOf("alice").stream()
                  .map(event -> Long.valueOf(event.split(";")[0]))
                  .distinct())
          .containsExactlyElementsOf(
              LongStream.rangeClosed(1, run.crossings.size()).boxed().toList());
    }
    assertThat(run.subscribers.get(3).lastReceived().toString()).startsWith(run.latitude + " ");
    run.end();
  }

  private void begin(long seed) {
    random = new Random(seed);
    world.stored.put(CAROL, SHOWING);
    world.move(CAROL, world.fix(5));
    publish(ALICE, latitude);
    world.scheduler.settle();
    subscribers.addAll(
        List.of(
            world.bob().with(trigger(fence(1, ""))),
            new Subscriber(world, BOB, NUMBER).with(trigger(fence(1, ""))),
            world.bob().toList(ALICE, FAY).with(trigger(fence(1, ""))),
            world.bob(),
            world.bob().with(Documents.near(CAROL)),
            world.bob().toList(ALICE, FAY).with(Documents.near(CAROL)),
            new Subscriber(world, BOB, CAROL).at("min-interval=1;max-interval=3"),
            world.bob().toList(ALICE, FAY).at("min-interval=1;max-interval=3"),
            world.bob().toRemote(FAY)));
    subscribers.forEach(subscriber -> subscriber.start().slow());
    subscribers.forEach(subscriber -> refused.put(subscriber, new ArrayList<>()));
    world.scheduler.shuffle = random;
  }

  /** With {@code upheaval}, also whatever may rightly cost a watcher a crossing. */
  private void act(boolean upheaval) {
    Subscriber some = subscribers.get(random.nextInt(subscribers.size()));
    UserId target = random.nextBoolean() ? ALICE : CAROL;
    switch (random.nextInt(upheaval ? 20 : 14)) {
      case 0, 1 -> {
        latitude = 3 - latitude;
        crossings.add(latitude == 1 ? "enter" : "exit");
        publish(ALICE, latitude);
      }
      case 2 -> publish(CAROL, random.nextBoolean() ? 1.001 : 5);
      case 3, 4 -> subscribers.forEach(subscriber -> subscriber.respond(NotifyResponse.OK));
      case 5 -> refuse(some);
      case 6 -> some.requestRefresh(expectAnswer());
      case 7 -> some.disconnect();
      case 8 -> subscribers.forEach(Subscriber::connect);
      case 9 -> world.pass(random.nextDouble(4));
      case 10 -> putRules(target, SHOWING);
      case 11 -> toggleSlowRules();
      case 12 ->
          world.editList(random.nextBoolean() ? new UserId[] {ALICE} : new UserId[] {FAY, ALICE});
      case 13 -> world.remote.terminate("deactivated");
      case 14, 15 -> putRules(target, HIDING.get(random.nextInt(4) / 3));
      case 16 -> world.xdmsDown = random.nextInt(3) == 0;
      case 17 -> world.editList(target);
      case 18 ->
          some.holding(random.nextBoolean() ? "*" : some.last().entityTag())
              .requestRefresh(expectAnswer());
      default -> some.expires(random.nextInt(3) * 5).requestRefresh(expectAnswer());
    }
    for (int steps = random.nextInt(30); steps > 0; steps--) {
      world.scheduler.step();
    }
    checkHidden();
  }

  private void publish(UserId target, double at) {
    world.scheduler.jump(Duration.ofMillis(1));
    Set<UserId> publisher = target.equals(ALICE) ? Set.of(ALICE, NUMBER) : Set.of(target);
    LocationContent content = new LocationContent(world.fix(at), List.of());
    world.notifier.publish(
        new PublishRequest(target, publisher, null, Duration.ofHours(1), content), expectAnswer());
  }

  private void refuse(Subscriber subscriber) {
    if (subscriber.respond(new NotifyResponse(503, null, null))) {
      refused.get(subscriber).add(subscriber.lastReceived());
    }
  }

  private void toggleSlowRules() {
    if (world.delayedFetches == null) {
      world.delayedFetches = new ArrayList<>();
    } else {
      world.answerFetches();
    }
  }

  private void putRules(UserId target, Rules rules) {
    hiddenSince.remove(target);
    Object change = new Object();
    latestChange.put(target, change);
    world.stored.put(target, rules);
    Consumer<Outcome> answered = expectAnswer();
    var unused =
        world
            .notifier
            .rulesChanged(target)
            .thenRun(
                () -> {
                  answered.accept(null);
                  if (HIDING.contains(rules) && change.equals(latestChange.get(target))) {
                    hiddenSince.put(
                        target, subscribers.stream().map(each -> each.received.size()).toList());
                  }
                });
  }

  private void checkHidden() {
    hiddenSince.forEach(
        (target, counts) -> {
          for (int i = 0; i < subscribers.size(); i++) {
            List<Received> all = subscribers.get(i).received;
            for (Received late : all.subList(counts.get(i), all.size())) {
              assertThat(late.text() + late.message().reason())
                  .as("watcher %d, after %s hid", i, target)
                  .doesNotContainPattern(TRACES.get(target));
            }
          }
        });
  }

  private Consumer<Outcome> expectAnswer() {
    unanswered++;
    return outcome -> unanswered--;
  }

  private List<String> crossingsToldTo(Subscriber subscriber) {
    return subscriber.received.stream()
        .filter(received -> !refused.get(subscriber).contains(received))
        .flatMap(
            received -> CROSSING.matcher(received.text() + received.message().reason()).results())
        .map(MatchResult::group)
        .toList();
  }

  private void calmDown() {
    world.xdmsDown = false;
    if (world.delayedFetches != null) {
      world.answerFetches();
    }
    subscribers.forEach(Subscriber::connect);
    subscribers.forEach(Subscriber::catchUp);
    world.pass(40);
    checkHidden();
    assertThat(unanswered).as("requests without an answer").isZero();
  }

  private void end() {
    subscribers.forEach(subscriber -> subscriber.expires(0).refresh());
    world.pass(100_000);
    for (Subscriber subscriber : subscribers) {
      assertThat(world.store.holds(subscriber.id)).isFalse();
    }
    assertThat(world.remote.requests).noneMatch(request -> world.backEnds.isOurs(request.id()));
    assertThat(world.followed).isEmpty();
    assertThat(world.notifier.targetCount()).isZero();
    assertThat(world.scheduler.timerCount()).isZero();
  }
}
