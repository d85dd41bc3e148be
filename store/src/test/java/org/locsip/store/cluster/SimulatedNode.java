package org.locsip.store.cluster;

import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletionStage;
import org.locsip.notifier.model.Stored;
import org.locsip.store.Note;
import org.locsip.store.Notebook;

/** A machine, on which real {@link Member}s run one after another, as in {@link ClusterNode}. */
final class SimulatedNode {
  SimulatedDisk disk;
  SimulatedProcess process;
  SimulatedChannel channel;
  Member member;
  Notebook notebook;

  private final Timeline timeline;
  private final SimulatedChannel.Links links;
  private final int number;
  private final Peers peers;

  SimulatedNode(Timeline timeline, SimulatedChannel.Links links, int number, int nodes) {
    this.timeline = timeline;
    this.links = links;
    this.number = number;
    InetSocketAddress unused = InetSocketAddress.createUnresolved("node.invalid", 1);
    peers = new Peers(unused, unused, Collections.nCopies(nodes, unused), null, Peers.LEASE);
    disk = new SimulatedDisk(timeline.random.nextLong());
  }

  boolean isUp() {
    return process != null && process.isAlive();
  }

  void start() {
    if (!isUp()) {
      SimulatedProcess started = new SimulatedProcess(timeline);
      process = started;
      join(
          new NodeContext(
              peers,
              new SharedSecret(disk.secret, adopted -> disk.secret = adopted),
              new LeaseGrants(peers.lease(), Duration.ZERO, started::nanoTime),
              Note.CODEC,
              started,
              work -> started.in(timeline.delay(300), work),
              Simulation.SHARDS));
    }
  }

  void kill() {
    if (isUp()) {
      process.kill();
      // Cancels the timeouts of its calls, which are on the real clock.
      member.rpc.disconnect();
    }
  }

  /** As on SIGTERM. */
  void stop() {
    Member leaving = member;
    SimulatedProcess stopping = process;
    stopping.in(
        0,
        () ->
            leaving
                .releaseAll()
                .thenCompose(released -> leaving.lease.resign())
                .whenComplete((done, failure) -> stopping.in(0, this::kill)));
  }

  private void join(NodeContext context) {
    notebook =
        new Notebook() {
          @Override
          public CompletionStage<Void> restore(int shard, List<Stored> records) {
            return super.restore(shard, records)
                .thenCompose(done -> context.time().after(0))
                .thenRun(() -> {});
          }
        };
    member = new Member(context, disk, notebook);
    channel = new SimulatedChannel(timeline, links, number, process, member.rpc, disk.openEmpty());
    process.startThread(() -> member.run(channel.cache::join));
    process.every(100, () -> tick(context));
  }

  private boolean tick(NodeContext context) {
    if (member.tick().isEmpty()) {
      channel.cache.coordinate();
      return true;
    }
    Runnable next = context.secret().isOutdated() ? this::kill : () -> join(context);
    member.end().thenRun(() -> process.in(peers.heartbeat().toMillis(), next));
    return false;
  }
}
