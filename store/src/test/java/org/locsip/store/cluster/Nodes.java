package org.locsip.store.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import javax.net.ssl.SSLContext;
import org.locsip.notifier.model.Stored;
import org.locsip.store.Eventually;
import org.locsip.store.Note;
import org.locsip.store.Notebook;

/** The nodes of a cluster in this process, which notes it if two ever serve one shard. */
final class Nodes implements Closeable {
  private static final AtomicInteger NEXT_PORT = new AtomicInteger(30_000);

  private static final Duration LEASE = Duration.ofMillis(Integer.getInteger("lease", 1_000));

  final List<Node> all = new CopyOnWriteArrayList<>();
  final Queue<String> faults = new ConcurrentLinkedQueue<>();
  final WriteChecker checker = new WriteChecker();
  private final Network network = new Network();

  /** A node's folder and port, which outlast its restarts. */
  class Node {
    final Path folder;
    final int port = freePort();
    int known = port;
    byte[] secret;
    SSLContext tls;
    volatile ClusterNode state;
    Notebook notebook;
    MeterRegistry meters;

    Node(Path folder) throws IOException {
      this.folder = folder;
      secret = folder.getFileName().toString().getBytes(UTF_8);
    }

    void start() throws IOException {
      start(all);
    }

    void start(List<Node> configured) throws IOException {
      List<InetSocketAddress> peers = configured.stream().map(node -> at(node.known)).toList();
      meters = new SimpleMeterRegistry();
      notebook = handler();
      state =
          new ClusterNode(
              folder,
              new Peers(at(port), at(known), peers, tls, LEASE),
              new SharedSecret(secret, adopted -> secret = adopted),
              Note.CODEC,
              Clock.systemUTC(),
              meters);
      state.start(notebook);
    }

    void stop() throws IOException {
      if (state != null) {
        state.close();
      }
    }

    void isolate() {
      network.isolate(known);
    }

    void heal() {
      network.heal(known);
    }

    boolean serves(int shard) {
      return state != null && state.serves(shard);
    }

    double metric(String name) {
      return meters.get(name).gauge().value();
    }
  }

  /**
   * @param relayed false for TLS, in which the network cannot see who calls
   */
  Nodes(Path folder, int count, boolean relayed) throws IOException {
    for (int i = 0; i < count; i++) {
      add(folder.resolve("node" + i), relayed);
    }
  }

  Node add(Path folder, boolean relayed) throws IOException {
    Node node = new Node(folder);
    node.known = relayed ? network.relayTo(node.port) : node.port;
    all.add(node);
    return node;
  }

  /** Waits until these nodes, and no others, serve all shards between them with two copies. */
  void awaitCluster(Node... nodes) throws Exception {
    List<Node> members = List.of(nodes);
    Eventually.holds(
        nodes.length + " nodes are a cluster",
        () ->
            members.stream().mapToDouble(n -> n.metric("locsip.store.shards.served")).sum() == 256
                && members.stream()
                    .allMatch(
                        node ->
                            node.metric("locsip.cluster.balanced") == 1
                                && node.metric("locsip.cluster.nodes") == nodes.length));
  }

  /** Isolates the nodes first, so that the others see their stop as a crash. */
  static void crash(List<Node> down) throws Exception {
    down.forEach(Node::isolate);
    for (Node node : down) {
      Eventually.holds("it has stopped serving", () -> !node.state.isReady());
      node.stop();
    }
    down.forEach(Node::heal);
  }

  @Override
  public void close() throws IOException {
    for (Node node : all) {
      node.stop();
    }
    network.close();
  }

  private Notebook handler() {
    return new Notebook() {
      @Override
      public CompletionStage<Void> restore(int shard, List<Stored> records) {
        if (all.stream().anyMatch(other -> other.serves(shard))) {
          faults.add("shard " + shard + " is restored while it is served");
        }
        checker.check(shard, records, faults);
        return super.restore(shard, records);
      }
    };
  }

  private static InetSocketAddress at(int port) {
    return new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
  }

  /**
   * Below the range for outgoing connections, one of which could take it while its node is down.
   */
  private static int freePort() {
    return IntStream.generate(NEXT_PORT::incrementAndGet)
        .limit(500)
        .filter(Nodes::isFree)
        .findFirst()
        .orElseThrow();
  }

  private static boolean isFree(int port) {
    try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
      return socket.isBound();
    } catch (IOException taken) {
      return false;
    }
  }
}
