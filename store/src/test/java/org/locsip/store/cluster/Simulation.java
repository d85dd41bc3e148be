package org.locsip.store.cluster;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.locsip.notifier.model.Stored;
import org.locsip.store.Note;
import org.locsip.store.disk.Entry;

/**
 * A cluster under writes and random faults. After each step of any node it checks that:
 *
 * <ul>
 *   <li>No shard is served twice at once, nor again from a state that another node has taken over.
 *   <li>An acknowledged write comes back while any disk has it.
 *   <li>A node that becomes ready serves its share.
 * </ul>
 */
final class Simulation {
  /** Few, since shards do not depend on each other, and so a run is quick. */
  static final int SHARDS = 4;

  private static final int RECORDS = 3;
  private static final int FAULTS = 25;

  private enum Fault {
    KILL,
    KILL_ALL,
    STOP,
    START,
    START_ALL_OTHERS,
    PAUSE,
    ISOLATE,
    CUT_ONE_WAY,
    CUT_ALL,
    HEAL,
    FALSE_SUSPICION,
    LOSE_DISK,
    CALM
  }

  /** Each write of a record holds a higher number. */
  private record Key(int shard, String name) {}

  /** The faults and takeovers, for the message of a failure. */
  final List<String> history = new ArrayList<>();

  private final long seed;
  private final Timeline timeline;
  private final SimulatedChannel.Links links = new SimulatedChannel.Links();
  private final List<SimulatedNode> nodes = new ArrayList<>();
  private final Map<Key, NavigableSet<Integer>> acknowledged = new HashMap<>();
  private final ShardOwnership[] serving = new ShardOwnership[SHARDS];
  private final Set<ShardOwnership> haveServed = new HashSet<>();
  private final Set<Member> wereReady = new HashSet<>();
  private int writes;

  Simulation(long seed) {
    this.seed = seed;
    timeline = new Timeline(seed);
    int size = Math.max(3, timeline.random.nextInt(6));
    IntStream.range(0, size).forEach(n -> nodes.add(new SimulatedNode(timeline, links, n, size)));
  }

  void run() {
    try {
      write();
      recover();
      for (int i = 0; i < FAULTS; i++) {
        inflict(Fault.values()[timeline.random.nextInt(Fault.values().length)]);
        timeline.runFor(timeline.random.nextInt(timeline.oneIn(3) ? 1_500 : 12_000), this::check);
      }
      recover();
    } finally {
      nodes.forEach(SimulatedNode::kill);
    }
  }

  private void inflict(Fault fault) {
    int number = timeline.random.nextInt(nodes.size());
    SimulatedNode node = nodes.get(number);
    List<Integer> others =
        IntStream.range(0, nodes.size()).filter(n -> n != number).boxed().toList();
    note(fault + " " + number);
    switch (fault) {
      case KILL -> node.kill();
      case KILL_ALL -> {
        nodes.forEach(SimulatedNode::kill);
        others.forEach(other -> nodes.get(other).start());
      }
      case STOP -> node.stop();
      case START -> node.start();
      case START_ALL_OTHERS -> others.forEach(other -> nodes.get(other).start());
      case PAUSE -> node.process.pause(timeline.random.nextInt(15_000));
      case ISOLATE ->
          others.forEach(
              other -> links.cut.addAll(List.of(List.of(number, other), List.of(other, number))));
      case CUT_ONE_WAY ->
          links.cut.add(List.of(number, others.get(timeline.random.nextInt(others.size()))));
      case CUT_ALL -> {
        others.forEach(
            from ->
                IntStream.range(0, nodes.size())
                    .filter(to -> to != from)
                    .forEach(to -> links.cut.add(List.of(from, to))));
        timeline.in(timeline.random.nextInt(8_000), links.cut::clear);
      }
      case HEAL -> links.cut.clear();
      case FALSE_SUSPICION -> nodes.forEach(each -> each.channel.suspectAnyone());
      case LOSE_DISK -> loseDisk(node);
      case CALM -> recover();
    }
  }

  /** What was only on that disk may be lost. */
  private void loseDisk(SimulatedNode node) {
    node.kill();
    node.disk = new SimulatedDisk(timeline.random.nextLong());
    acknowledged.forEach(
        (key, values) -> values.tailSet(newestOnEachDisk(key).max().orElseThrow(), false).clear());
    node.start();
  }

  /** Once the faults have ended, the cluster must serve again by itself. */
  private void recover() {
    links.cut.clear();
    for (int second = 0; !isWhole(); second++) {
      require(second < 300, "the cluster does not recover");
      nodes.forEach(SimulatedNode::start);
      timeline.runFor(1_000, this::check);
    }
  }

  private boolean isWhole() {
    return nodes.stream().allMatch(node -> node.isUp() && node.member.isBalanced())
        && Arrays.stream(serving).allMatch(ownership -> ownership != null && ownership.isServing());
  }

  /** A burst of writes to one shard, so that some are under way when a fault comes. */
  private void write() {
    timeline.in(timeline.random.nextInt(600), this::write);
    int shard = timeline.random.nextInt(SHARDS);
    for (SimulatedNode node : nodes) {
      for (int i = 0;
          i < RECORDS
              && node.isUp()
              && node.process.isRunning()
              && node.member.ownedShards.serves(shard);
          i++) {
        write(node, new Key(shard, "record\n" + timeline.random.nextInt(RECORDS)));
      }
    }
  }

  private void write(SimulatedNode node, Key key) {
    int value = ++writes;
    node.member
        .ownedShards
        .of(key.shard)
        .write(key.name, Note.CODEC.writer().apply(new Note("", key.name, "" + value)))
        .thenRun(
            () -> {
              if (newestOnEachDisk(key).anyMatch(found -> found >= value)) {
                acknowledged.computeIfAbsent(key, first -> new TreeSet<>()).add(value);
              }
            });
  }

  private void check() {
    for (SimulatedNode node : nodes) {
      if (node.isUp()) {
        for (int shard = 0; shard < SHARDS; shard++) {
          if (node.member.ownedShards.serves(shard)
              && node.member.ownedShards.of(shard) != serving[shard]) {
            checkTakeover(node, shard);
          }
        }
        if (node.member.isReady() && wereReady.add(node.member)) {
          IntPredicate share = node.channel.cache.topology().isPrimary();
          require(
              IntStream.range(0, SHARDS).filter(share).allMatch(node.member.ownedShards::serves),
              "a node is ready before it serves its share");
        }
      }
    }
  }

  private void checkTakeover(SimulatedNode node, int shard) {
    note("node %s serves shard %s".formatted(nodes.indexOf(node), shard));
    serving[shard] = node.member.ownedShards.of(shard);
    require(haveServed.add(serving[shard]), "a shard is served twice");
    Map<String, Integer> restored = new HashMap<>();
    for (Stored record : node.notebook.shards.get(shard)) {
      restored.put(((Note) record).name(), numberOf(record));
    }
    acknowledged.forEach(
        (key, values) ->
            require(
                key.shard != shard || values.higher(restored.getOrDefault(key.name, 0)) == null,
                "an acknowledged write is lost"));
  }

  private IntStream newestOnEachDisk(Key key) {
    return nodes.stream()
        .map(node -> node.disk.versions(Entry.key(key.shard, key.name)))
        .mapToInt(
            versions ->
                versions
                    .mapToInt(entry -> numberOf(Note.CODEC.reader().apply(entry.value())))
                    .max()
                    .orElse(0));
  }

  private static int numberOf(Object record) {
    return Integer.parseInt(((Note) record).text());
  }

  private void note(String event) {
    history.add(timeline.now() + " ms: " + event);
  }

  private void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new AssertionError(
          "seed %s, %s nodes: %s, after%n%s"
              .formatted(seed, nodes.size(), otherwise, String.join("\n", history)));
    }
  }
}
