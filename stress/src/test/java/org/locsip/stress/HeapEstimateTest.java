package org.locsip.stress;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.locsip.stress.Documents.bytes;
import static org.locsip.stress.Documents.circle;
import static org.locsip.stress.Documents.fence;
import static org.locsip.stress.Documents.filter;
import static org.locsip.stress.Documents.numbered;
import static org.locsip.stress.Documents.pidf;

import java.lang.management.ManagementFactory;
import java.lang.ref.Reference;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.locsip.loadcontrol.MemoryBudget;
import org.locsip.location.geodesy.Footprint;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.notifier.model.Stored;

/** The memory budget's estimates against what a full garbage collection leaves. */
class HeapEstimateTest {
  private static final String HERE = circle(48.2, 16.37, 20);

  /** The scale benchmark's fleet: ten watchers of a Target, each named in its rules. */
  private static final Load FLEET =
      new Load(
          "ten circles on each Target",
          1_000,
          van -> allow(van, 10),
          (core, van) -> {
            core.publish(van(van), null, bytes(pidf(HERE)));
            for (int i = 0; i < 10; i++) {
              core.subscribe(van(van), watcher(van, i), filter(fence(circle(i, van / 1e3, 220))));
            }
          });

  interface Step {
    void take(Core core, int number) throws InvalidDocumentException;
  }

  /** So many steps, each of which adds state. The rules are by a van's number. */
  record Load(String name, int steps, IntFunction<String> rules, Step step) {
    Load(String name, int steps, Step step) {
      this(name, steps, van -> Documents.allow(1, ""), step);
    }

    @Override
    public String toString() {
      return name;
    }
  }

  static List<Load> loads() {
    String extensions =
        "<v:a xmlns:v='urn:v'>" + numbered(500, i -> "<v:b c='" + i + "'>d</v:b>") + "</v:a>";
    return List.of(
        FLEET,
        new Load(
            "unwatched Targets", 8_000, (core, i) -> core.publish(van(i), null, bytes(pidf(HERE)))),
        new Load("one watcher of each Target", 4_000, (core, i) -> watch(core, i, HERE, null)),
        new Load(
            "fences of 600 corners",
            300,
            (core, i) -> watch(core, i, HERE, filter(fence(polygon(i))))),
        new Load(
            "200 circles in a filter",
            150,
            (core, i) ->
                watch(core, i, HERE, filter(numbered(200, n -> fence(circle(n / 10.0, i, 50)))))),
        new Load(
            "paths in a filter",
            300,
            (core, i) ->
                watch(
                    core,
                    i,
                    HERE,
                    filter(
                        numbered(
                            50,
                            n -> "<trigger><changed>//a" + n + "-" + i + "</changed></trigger>")))),
        new Load("fixes of 600 corners", 250, (core, i) -> watch(core, i, polygon(i), null)),
        new Load(
            "fixes with extensions", 100, (core, i) -> watch(core, i, HERE + extensions, null)),
        new Load(
            "rules for 500 watchers",
            200,
            van -> allow(van, 500),
            (core, i) -> watch(core, i, HERE, null)),
        new Load("each watcher keeps another large fix", 300, HeapEstimateTest::watchUntilFarAway),
        new Load(
            "lists of 500 new Targets", 6, (core, i) -> core.subscribeToList(vans(500 * i), null)),
        new Load(
            "lists of the same Targets, with fences",
            4,
            (core, i) ->
                core.subscribeToList(
                    vans(0), filter(numbered(3, n -> fence(polygon(3 * i + n)))))));
  }

  @ParameterizedTest
  @MethodSource("loads")
  void theEstimateCoversTheHeapAlsoAfterARestart(Load load) throws InvalidDocumentException {
    Map<Stored.Key, byte[]> disk = new HashMap<>();
    Core[] core = {filled(load, disk)};
    long estimate = core[0].memory.used();
    long live = heapOf(core);
    core[0] = new Core(disk, target -> rulesOf(load, target));
    long estimateRestored = core[0].memory.used();
    long restored = heapOf(core);

    System.out.printf(
        "%s: estimate %d, heap %d; after a restart %d and %d bytes a step%n",
        load,
        estimate / load.steps,
        live / load.steps,
        estimateRestored / load.steps,
        restored / load.steps);
    assertThat(Math.max(live, restored)).isBetween(estimate / 3, estimate + estimate / 20);
    assertThat(estimateRestored).isCloseTo(estimate, withinPercentage(2));
  }

  @Test
  void aMillionSubscriptionsFitFourGibibytes() throws InvalidDocumentException {
    long each = filled(FLEET, null).memory.used() / (10L * FLEET.steps);
    assertThat(1_000_000 * each).isLessThan(MemoryBudget.capacityOf(4L << 30, 60, true));
  }

  private static Core filled(Load load, Map<Stored.Key, byte[]> disk)
      throws InvalidDocumentException {
    Core core = new Core(disk, target -> rulesOf(load, target));
    for (int i = 0; i < load.steps; i++) {
      load.step.take(core, i);
    }
    core.pass(Duration.ofSeconds(5));
    return core;
  }

  /** What is freed when the core goes, less what an empty one takes. */
  private static long heapOf(Core[] core) throws InvalidDocumentException {
    long full = liveHeap();
    core[0] = new Core();
    long empty = liveHeap();
    Reference.reachabilityFence(core);
    return full - empty;
  }

  /** The serial collector leaves some garbage in place, except at each fourth collection. */
  private static long liveHeap() {
    long least = Long.MAX_VALUE;
    for (int i = 0; i < 4; i++) {
      System.gc();
      Footprint.of(Shapes.round(Shapes.CENTRE, 3)); // Its cache then drops the collected shapes.
      least = Math.min(least, ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed());
    }
    return least;
  }

  private static void watch(Core core, int van, String location, String filter)
      throws InvalidDocumentException {
    core.publish(van(van), null, bytes(pidf(location)));
    core.subscribe(van(van), watcher(van, 0), filter);
  }

  private static void watchUntilFarAway(Core core, int step) throws InvalidDocumentException {
    core.publish(van(step / 100), null, bytes(pidf(polygon(step))));
    core.subscribe(
        van(step / 100),
        watcher(0, step),
        filter("<trigger><lf:moved>1000000</lf:moved></trigger>"));
  }

  private static String polygon(int number) {
    return Shapes.gml(Shapes.round(Shapes.east(number), 600));
  }

  private static String rulesOf(Load load, UserId target) {
    return load.rules.apply(Integer.parseInt(target.uri().replaceAll("\\D", "")));
  }

  private static String allow(int van, int watchers) {
    return Documents.allow(
        1,
        "<identity>"
            + numbered(watchers, i -> "<one id='" + watcher(van, i).uri() + "'/>")
            + "</identity>");
  }

  private static List<UserId> vans(int first) {
    return IntStream.range(first, first + 500).mapToObj(HeapEstimateTest::van).toList();
  }

  private static UserId van(int number) {
    return new UserId("sip:van" + number + "@example.com");
  }

  private static UserId watcher(int van, int number) {
    return new UserId("sip:watcher" + number + "-of-" + van + "@example.com");
  }
}
