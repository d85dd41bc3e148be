package org.locsip.store.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.locsip.store.disk.Entry;

/**
 * Stands in for one node's Infinispan. The view's coordinator assigns the shards, and moves them in
 * Infinispan's phases. Each node learns of an assignment in its own time.
 */
final class SimulatedCache implements ShardCache {
  private enum Phase {
    READ_OLD,
    READ_ALL,
    READ_NEW,
    STABLE
  }

  /**
   * @param stable the members at the end of the last rebalance
   */
  private record Assignment(
      int id,
      Phase phase,
      List<SimulatedCache> members,
      List<SimulatedCache> stable,
      List<List<SimulatedCache>> current,
      List<List<SimulatedCache>> pending) {

    /** The primary owner is the first. */
    List<SimulatedCache> writers(int shard) {
      Stream<List<List<SimulatedCache>>> both =
          phase == Phase.READ_NEW ? Stream.of(pending, current) : Stream.of(current, pending);
      return both.flatMap(owners -> owners.get(shard).stream()).distinct().toList();
    }

    /**
     * Half of the stable members are gone, or two, which with 256 shards hold both copies of some.
     */
    boolean isDegraded() {
      long lost = stable.stream().filter(node -> !members.contains(node)).count();
      return lost >= 2 || 2 * lost >= stable.size() || current.stream().anyMatch(List::isEmpty);
    }

    Assignment keeping(List<SimulatedCache> left) {
      return new Assignment(
          id + 1,
          phase,
          only(members, left),
          stable,
          current.stream().map(owners -> only(owners, left)).toList(),
          pending.stream().map(owners -> only(owners, left)).toList());
    }

    Assignment advanced() {
      Phase next = Phase.values()[phase.ordinal() + 1];
      return next == Phase.STABLE
          ? new Assignment(id + 1, next, members, members, pending, pending)
          : new Assignment(id + 1, next, members, stable, current, pending);
    }

    private static List<SimulatedCache> only(
        List<SimulatedCache> nodes, List<SimulatedCache> left) {
      return nodes.stream().filter(left::contains).toList();
    }
  }

  private final Timeline timeline;
  private final SimulatedChannel channel;
  private final SimulatedDisk.Copies copies;
  private final CompletableFuture<ShardCache> joined = new CompletableFuture<>();
  private final List<CompletableFuture<?>> puts = new ArrayList<>();
  private final Set<Integer> awaited = new HashSet<>();
  private boolean joining;
  private Assignment announced;
  private Assignment installed;

  SimulatedCache(Timeline timeline, SimulatedChannel channel, SimulatedDisk.Copies copies) {
    this.timeline = timeline;
    this.channel = channel;
    this.copies = copies;
  }

  ShardCache join() {
    joining = true;
    return channel.process.await(joined);
  }

  @Override
  public Topology topology() {
    Assignment now = installed;
    return new Topology(
        now.id,
        now.members.size(),
        shard -> now.writers(shard).indexOf(this) == 0,
        shard -> now.writers(shard).size());
  }

  @Override
  public boolean isBalanced() {
    return installed.phase == Phase.STABLE
        && installed.members.contains(this)
        && installed.members.size() >= 2;
  }

  @Override
  public boolean isDegraded() {
    return installed.isDegraded();
  }

  @Override
  public CompletionStage<?> put(List<Entry> entries) {
    if (isDegraded() || !channel.isOpen()) {
      return CompletableFuture.failedFuture(new IOException("the cache is not available"));
    }
    assertThat(installed.writers(entries.get(0).shard()))
        .as("the owners of a write")
        .hasSizeGreaterThan(1);
    CompletableFuture<?> result =
        CompletableFuture.allOf(
            installed.writers(entries.get(0).shard()).stream()
                .map(owner -> putAt(owner, installed, entries))
                .toArray(CompletableFuture<?>[]::new));
    puts.removeIf(CompletableFuture::isDone);
    puts.add(result);
    channel.process.in(
        ShardWriter.TIMEOUT_SECONDS * 1_000L,
        () -> result.completeExceptionally(new TimeoutException()));
    return result;
  }

  /** The coordinator's work. Other nodes do nothing here. */
  void coordinate() {
    if (!channel.coordinates()) {
      return;
    }
    List<SimulatedCache> nodes =
        channel.members().stream()
            .map(member -> member.cache)
            .filter(node -> node.joining)
            .toList();
    if (nodes.isEmpty()) {
      return;
    }
    Assignment last =
        nodes.stream()
            .map(node -> node.announced)
            .filter(Objects::nonNull)
            .max(Comparator.comparingInt(Assignment::id))
            .orElse(null);
    Assignment next = next(last, nodes);
    for (SimulatedCache node : nodes) {
      if (node.announced != next) {
        node.announced = next;
        channel.send(node.channel, () -> node.install(next));
      }
    }
  }

  private static Assignment next(Assignment last, List<SimulatedCache> nodes) {
    if (last == null) {
      List<SimulatedCache> first = nodes.stream().limit(1).toList();
      return new Assignment(1, Phase.STABLE, first, first, place(first), place(first));
    } else if (last.isDegraded()) {
      return last;
    } else if (!nodes.containsAll(last.members)) {
      return last.keeping(nodes);
    } else if (!last.members.stream()
        .allMatch(node -> node.installed == last && node.awaited.isEmpty())) {
      return last;
    } else if (last.phase != Phase.STABLE) {
      return last.advanced();
    }
    return last.current.equals(place(nodes))
            && last.stable.size() == nodes.size()
            && last.stable.containsAll(nodes)
        ? last
        : new Assignment(
            last.id + 1, Phase.READ_OLD, nodes, last.stable, last.current, place(nodes));
  }

  /** Two owners for each shard, by rendezvous hashing. */
  private static List<List<SimulatedCache>> place(List<SimulatedCache> nodes) {
    return IntStream.range(0, Simulation.SHARDS)
        .mapToObj(
            shard ->
                nodes.stream()
                    .sorted(Comparator.comparingLong(node -> node.rank(shard)))
                    .limit(2)
                    .toList())
        .toList();
  }

  private long rank(int shard) {
    return new SplittableRandom(channel.address.hashCode() + (long) shard).nextLong();
  }

  private void install(Assignment next) {
    if (installed != null && next.id <= installed.id && next != announced) {
      return;
    }
    installed = next;
    awaited.clear();
    for (int shard = 0; shard < Simulation.SHARDS && !next.isDegraded(); shard++) {
      if (!next.writers(shard).contains(this)) {
        copies.erase(shard);
      } else if (next.phase != Phase.READ_OLD || next.current.get(shard).contains(this)) {
        copies.markComplete(shard);
      } else {
        fetch(shard, next);
      }
    }
    List.copyOf(puts)
        .forEach(put -> put.completeExceptionally(new IOException("outdated topology")));
    joined.complete(this);
  }

  private CompletableFuture<Void> putAt(SimulatedCache owner, Assignment in, List<Entry> entries) {
    CompletableFuture<Void> stored = new CompletableFuture<>();
    call(
        owner,
        in,
        () -> {
          entries.forEach(owner.copies::store);
          owner.call(this, in, () -> stored.complete(null));
        });
    return stored;
  }

  private void fetch(int shard, Assignment in) {
    SimulatedCache source = in.current.get(shard).get(0);
    awaited.add(shard);
    call(
        source,
        in,
        () -> source.transfer(source.copies.entries(shard).iterator(), shard, this, in));
  }

  private void transfer(Iterator<Entry> rest, int shard, SimulatedCache to, Assignment in) {
    call(
        to,
        in,
        () -> {
          if (rest.hasNext()) {
            to.copies.store(rest.next());
            to.call(this, in, () -> transfer(rest, shard, to, in));
          } else {
            to.awaited.remove(shard);
          }
        });
  }

  /** A command waits for its topology at the receiver, and is dropped if that has passed. */
  private void call(SimulatedCache to, Assignment in, Runnable command) {
    channel.send(
        to.channel,
        () -> {
          if (to.installed == in) {
            command.run();
          } else if (installed == in && channel.isOpen()) {
            channel.process.in(50, () -> call(to, in, command));
          }
        });
  }
}
