package org.locsip.benchmarks.load;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.BooleanSupplier;
import org.locsip.notifier.model.Shards;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * Three nodes on this machine go through a kill, a pause and a rolling restart. After each, every
 * Target crosses the fences of all its watchers, and one missing NOTIFY voids the run.
 */
@Command(name = "failover", description = "Takeover times of three nodes, with nothing lost.")
final class Failover implements Callable<Integer> {
  private static final int NODES = 3;
  private static final int WATCHERS = 10;
  private static final Duration TIMEOUT = Duration.ofMinutes(5);

  @Option(names = "--subscriptions", description = "Ten to a Target, each with a fence.")
  int subscriptions = 200_000;

  @Option(names = "--heap", description = "Of each node, as for -Xmx.")
  String heap = "2g";

  private final List<LocsipServer> nodes = new ArrayList<>();
  private final Table table =
      new Table("fault", "takeover, s", "return, s", "crossings then notified");

  @Override
  public Integer call() throws IOException, InterruptedException {
    try (TempFolder scratch = TempFolder.create();
        Postgres rules = new Postgres(scratch.folder())) {
      try {
        start(scratch.folder(), rules);
        // The first node takes all requests, and forwards two in three.
        try (Generator generator = nodes.get(0).newGenerator()) {
          measure(generator);
        }
      } finally {
        nodes.forEach(LocsipServer::kill);
      }
    }
    System.out.print(table);
    return 0;
  }

  private void start(Path folder, Postgres rules) throws IOException, InterruptedException {
    String request = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=locsip -keyout - -out -";
    Path key = folder.resolve("cluster.pem");
    Files.writeString(key, ChildProcess.run(List.of("sh", "-c", request + " 2>/dev/null")));
    List<String> peers = new ArrayList<>();
    while (peers.size() < NODES) {
      peers.add("127.0.0.1:" + ChildProcess.freePort());
    }
    for (String peer : peers) {
      Map<String, String> settings =
          Map.of(
              "LOCSIP_CLUSTER_PORT", peer.substring(peer.indexOf(':') + 1),
              "LOCSIP_CLUSTER_PEERS", String.join(",", peers),
              "LOCSIP_CLUSTER_KEY_FILE", key.toString(),
              "LOCSIP_XDMS_JDBC_URL", rules.jdbcUrl());
      Path own = Files.createDirectory(folder.resolve("node" + nodes.size()));
      nodes.add(new LocsipServer(own, "-Xmx" + heap, settings));
    }
    for (LocsipServer node : nodes) {
      node.awaitReady();
    }
    awaitWhole();
  }

  private void measure(Generator generator) throws IOException, InterruptedException {
    Population all =
        Population.of("van", Math.max(1, subscriptions / WATCHERS), WATCHERS, FenceLayout.COMMON);
    nodes.get(0).admit(all);
    Benchmark.log("rules stored");
    generator.expectFailovers();
    generator.populate(all);
    Benchmark.log("subscriptions made");

    double takeover = takeOver(nodes.get(1), "KILL");
    long notified = cross(generator, all);
    nodes.get(1).startAgain();
    table.row("`kill -9`", takeover, awaitWhole(), notified);

    takeover = takeOver(nodes.get(2), "STOP");
    notified = cross(generator, all);
    nodes.get(2).signal("CONT");
    table.row("SIGSTOP", takeover, awaitWhole(), notified);

    takeover = 0;
    double back = 0;
    for (LocsipServer node : nodes) {
      takeover = Math.max(takeover, takeOver(node, "TERM"));
      node.startAgain();
      back = Math.max(back, awaitWhole());
    }
    table.row("Rolling restart, the slowest node", takeover, back, cross(generator, all));
  }

  /** The seconds from the signal until the other nodes serve all shards. */
  private double takeOver(LocsipServer failing, String signal)
      throws IOException, InterruptedException {
    List<LocsipServer> others = nodes.stream().filter(node -> !node.equals(failing)).toList();
    failing.signal(signal);
    return secondsUntil(
        "takeover after SIG" + signal,
        () -> sum(others, "locsip_store_shards_served") == Shards.COUNT);
  }

  private double awaitWhole() throws InterruptedException {
    return secondsUntil(
        "all nodes ready",
        () ->
            sum(nodes, "locsip_cluster_nodes") == NODES * NODES
                && sum(nodes, "locsip_cluster_balanced") == NODES
                && sum(nodes, "locsip_store_shards_served") == Shards.COUNT);
  }

  private static long cross(Generator generator, Population all) throws IOException {
    boolean wereInside = all.targets.get(0).isInside();
    PhaseResult result =
        generator.run(
            all.until(target -> target.isInside() != wereInside),
            generator.operations::crossAll,
            LoadProfile.until(all.targets.size()));
    Benchmark.log(Table.cell(result.notifies) + " crossings notified");
    return result.notifies;
  }

  private static double sum(List<LocsipServer> among, String metric) {
    return among.stream().mapToDouble(node -> node.metric(metric)).sum();
  }

  private static double secondsUntil(String what, BooleanSupplier done)
      throws InterruptedException {
    long start = System.nanoTime();
    while (!done.getAsBoolean()) {
      if (System.nanoTime() - start > TIMEOUT.toNanos()) {
        throw new VoidRunException("timed out: " + what);
      }
      Thread.sleep(100);
    }
    double seconds = (System.nanoTime() - start) / 1e9;
    Benchmark.log(what + ": " + Table.cell(seconds) + " s");
    return seconds;
  }
}
