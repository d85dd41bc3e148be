package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.Documents.EVERYTHING;
import static org.locsip.notifier.Documents.allow;
import static org.locsip.notifier.Documents.fence;
import static org.locsip.notifier.Documents.near;
import static org.locsip.notifier.Documents.trigger;
import static org.locsip.notifier.World.ALICE;
import static org.locsip.notifier.World.BOB;
import static org.locsip.notifier.World.CAROL;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.Subscriber.Received;
import org.locsip.notifier.dialog.NotifyResponse;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.PublishRequest;

/**
 * What holds while three nodes with slow disks are killed, started and handed each other's shards.
 */
class FaultsTest {
  private static final UserId NUMBER = new UserId("tel:+15550100");

  private final World world = new World();
  private final List<Subscriber> fenced = new ArrayList<>();
  private final List<Subscriber> all = new ArrayList<>();
  private final List<Double> acknowledged = new ArrayList<>();
  private Random random;

  /** The phone repeats a fix until it is acknowledged. Each crosses the fence, to a new place. */
  private int fixes;

  private Fix unacknowledged;
  private Node asked;

  /** How many NOTIFYs each watcher had when Alice's hiding was confirmed. */
  private List<Integer> hiddenSince;

  @Property(seed = "3903", tries = 80, shrinking = ShrinkingMode.OFF)
  void noSubscriptionAndNoAcknowledgedCrossingIsLost(@ForAll long seed) {
    FaultsTest run = new FaultsTest();
    run.begin(seed);
    // Sixteen may wait, repeats among them. More are merged.
    for (int i = 0; i < 150 && run.fixes < 8; i++) {
      run.act();
    }
    run.calmDown();
    for (Subscriber watcher : run.fenced) {
      List<Received> crossings =
          watcher.received.stream()
              .filter(each -> !watcher.unacknowledged.contains(each))
              .filter(
                  each -> (each.text() + each.message().reason()).matches("(?s).*(enter|exit).*"))
              .toList();
      for (double latitude : run.acknowledged) {
        assertThat(crossings)
            .as("%s to %s", latitude, watcher.received)
            .anyMatch(each -> each.toString().contains(latitude + ""));
      }
    }
    run.all.forEach(watcher -> assertThat(watcher.refresh()).isEqualTo(200));
    run.end();
  }

  @Property(seed = "4745", tries = 80, shrinking = ShrinkingMode.OFF)
  void nothingFollowsOldRules(@ForAll long seed) {
    FaultsTest run = new FaultsTest();
    run.begin(seed);
    for (int i = 0; i < 80; i++) {
      if (i == 30) {
        run.hide();
      }
      run.act();
    }
    run.calmDown();
    for (int i = 0; run.hiddenSince != null && i < run.all.size(); i++) {
      List<Received> received = run.all.get(i).received;
      assertThat(received.subList(run.hiddenSince.get(i), received.size()))
          .as("watcher %d", i)
          .noneMatch(
              late ->
                  (late.text() + late.message().reason())
                      .matches("(?s).*(pos>[12]\\.00[1-9]|range).*"));
    }
    run.end();
  }

  private void begin(long seed) {
    random = new Random(seed);
    world.start();
    world.start();
    world.stored.put(CAROL, Documents.rules(allow(BOB, EVERYTHING)));
    world.move(CAROL, world.fix(1));
    publish();
    world.scheduler.settle();
    acknowledged.clear();
    fenced.addAll(
        List.of(
            world.bob().with(trigger(fence(1, ""))),
            new Subscriber(world, BOB, NUMBER).with(trigger(fence(1, ""))),
            world.bob().toList(ALICE, CAROL).with(trigger(fence(1, ""))),
            world.bob().toList(ALICE, CAROL).with(trigger(fence(1, "")))));
    all.addAll(fenced);
    all.add(new Subscriber(world, BOB, CAROL).with(near(ALICE)));
    all.add(world.bob().toList(ALICE, CAROL).with(near(ALICE)));
    all.add(world.bob().at("max-interval=2"));
    all.forEach(subscriber -> subscriber.start().slow());
    all.forEach(subscriber -> world.handOver(subscriber.home(), anyNode()));
    world.nodes.forEach(node -> node.disk = new ArrayDeque<>());
    world.scheduler.shuffle = random;
  }

  private void act() {
    Subscriber some = all.get(random.nextInt(all.size()));
    switch (random.nextInt(16)) {
      case 0, 1, 2 -> publish();
      case 3, 4, 5 -> all.forEach(subscriber -> subscriber.respond(NotifyResponse.OK));
      case 6, 7, 8 -> world.nodes.forEach(node -> node.write(random.nextInt(4)));
      case 9 ->
          some.requestRefresh(outcome -> assertThat(World.status(outcome)).isIn(200, 486, 503));
      case 10 -> some.disconnect();
      case 11 -> all.forEach(Subscriber::connect);
      case 12, 13 -> world.pass(random.nextDouble(2));
      case 14 -> kill();
      default -> world.handOver(some.home(), anyNode());
    }
    for (int steps = random.nextInt(30); steps > 0; steps--) {
      world.scheduler.step();
    }
  }

  private void kill() {
    Node node = anyNode();
    world.kill(node);
    // Some of its writes reached the disk, though it never heard so.
    node.write(random.nextInt(3));
    if (world.nodes.size() < 2 || random.nextBoolean()) {
      world.start().disk = new ArrayDeque<>();
    } else {
      world.adoptOrphans();
    }
  }

  private void publish() {
    if (asked != null && world.nodes.contains(asked)) {
      return;
    }
    if (unacknowledged == null) {
      world.scheduler.jump(Duration.ofMillis(1));
      unacknowledged = world.fix(latitude(fixes));
    }
    LocationContent content = new LocationContent(unacknowledged, List.of());
    Node node = world.nodeOf(ALICE);
    asked = node;
    node.notifier.publish(
        new PublishRequest(ALICE, Set.of(ALICE, NUMBER), null, Duration.ofHours(1), content),
        outcome -> {
          if (world.nodes.contains(node)) {
            asked = null;
            if (World.status(outcome) == 200) {
              acknowledged.add(latitude(fixes++));
              unacknowledged = null;
            }
          }
        });
  }

  private static double latitude(int fix) {
    return Double.parseDouble((2 - fix % 2) + ".00" + (1 + fix / 2 % 8));
  }

  private void hide() {
    world.stored.put(ALICE, Documents.rules(allow(BOB, "")));
    world
        .rulesChanged(ALICE)
        .thenCompose(told -> anyNode().notifier.confirmRules(ALICE))
        .thenRun(() -> hiddenSince = all.stream().map(each -> each.received.size()).toList());
  }

  private Node anyNode() {
    return world.nodes.get(random.nextInt(world.nodes.size()));
  }

  private void calmDown() {
    for (Node node : world.nodes) {
      node.write(Integer.MAX_VALUE);
      node.disk = null;
    }
    all.forEach(Subscriber::connect);
    all.forEach(Subscriber::catchUp);
    world.pass(30);
  }

  private void end() {
    all.forEach(subscriber -> subscriber.expires(0).refresh());
    world.pass(200_000);
    assertThat(world.store.records).isEmpty();
    assertThat(world.nodes).allMatch(node -> node.notifier.targetCount() == 0);
  }
}
