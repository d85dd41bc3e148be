package org.locsip.it.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.it.harness.Certificates;
import org.locsip.it.harness.Kamailio;
import org.locsip.it.harness.Message;
import org.locsip.it.harness.Ports;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.RoamingPeer;
import org.locsip.it.harness.Tools;
import org.locsip.it.harness.WildFly;
import org.locsip.store.LoopDisk;
import org.locsip.store.cluster.Network;
import org.locsip.xdms.store.PostgresqlCluster;
import org.opentest4j.TestAbortedException;

/** The fault run, in its short form by default. docs/testing.md gives the long one. */
class FaultsIT {
  private static final long SEED = Long.getLong("faults.seed", 1);
  private static final int KILLS = Integer.getInteger("faults.kills", 2);
  private static final int ROUNDS = Integer.getInteger("faults.rounds", 3);

  /** What befalls the cluster, a round each and in this order. */
  private enum Fault {
    KILL,
    PARTITION,
    PAUSE,
    STOP,
    KILL_ALL,
    POWER_CUT
  }

  private final Random random = new Random(SEED);
  private final List<Server> servers = new ArrayList<>();
  private final List<Integer> relays = new ArrayList<>();
  private final Network network = new Network();

  private Kamailio proxy;
  private LoopDisk disk;
  private TestAbortedException withoutDisk;

  @BeforeEach
  void mount() throws IOException {
    try {
      disk = new LoopDisk(scratch(), 1_024);
    } catch (TestAbortedException e) {
      withoutDisk = e;
    }
  }

  @AfterEach
  void endAll() throws IOException, InterruptedException {
    if (proxy != null) {
      proxy.close();
    }
    servers.forEach(Server::kill);
    network.close();
    if (disk != null) {
      disk.close();
    }
  }

  @Test
  void aSingleServerIsKilledAndLosesItsPowerInTurn() throws Exception {
    Server server = addServer(scratch().resolve("single"), Map.of());
    server.start();
    server.awaitReady();
    try (Traffic traffic = newTraffic()) {
      traffic.begin();
      for (int kill = 1; kill <= KILLS; kill++) {
        Thread.sleep(random.nextInt(1_500));
        if (kill % 2 == 0) {
          cutPower();
        }
        server.kill();
        server.start();
        server.awaitReady();
        report("kill " + kill, traffic.awaitProgress());
        traffic.refreshIdlePublications();
      }
      judge(traffic);
    }
  }

  @Test
  void nodesOfThreeAreKilledAndCutOffAndComeBack(@TempDir Path database) throws Exception {
    PostgresqlCluster rules = new PostgresqlCluster(database);
    try {
      layOutCluster(rules);
      startAll();
      try (Traffic traffic = newTraffic()) {
        traffic.begin();
        for (int round = 0; round < ROUNDS; round++) {
          Thread.sleep(random.nextInt(1_500));
          inflict(Fault.values()[round % Fault.values().length], random.nextInt(3), traffic);
        }
        judge(traffic);
      }
    } finally {
      servers.forEach(Server::kill);
      rules.stop();
    }
  }

  private Traffic newTraffic() throws IOException, InterruptedException {
    if (Kamailio.PROGRAMS.stream().allMatch(Tools::isInstalled)) {
      proxy = new Kamailio(scratch(), servers.get(0).sipPort, "friend");
    }
    return new Traffic(servers, proxy, SEED);
  }

  /**
   * Without Kamailio or a loop device the rest is still judged, and the run then counts as skipped.
   */
  private void judge(Traffic traffic) throws Exception {
    traffic.judge();
    Kamailio.PROGRAMS.forEach(Tools::require);
    if (withoutDisk != null) {
      throw withoutDisk;
    }
  }

  private Server addServer(Path folder, Map<String, String> settings) throws IOException {
    Map<String, String> all = new HashMap<>(settings);
    if (disk != null) {
      all.put("LOCSIP_DATA", disk.root().resolve(folder.getFileName()).toAbsolutePath().toString());
    }
    Server server = new Server(folder, all);
    servers.add(server);
    return server;
  }

  /** Ends every server, and loses all that they have not synced. */
  private void cutPower() throws IOException, InterruptedException {
    for (Server server : servers) {
      server.signal("STOP");
    }
    if (disk != null) {
      disk.cutPower();
    }
    servers.forEach(Server::kill);
    if (disk != null) {
      disk.powerOn();
    }
  }

  private void inflict(Fault fault, int node, Traffic traffic) throws Exception {
    Server server = servers.get(node);
    System.out.printf("%tT %s of %s%n", LocalTime.now(), fault, server);
    switch (fault) {
      case KILL -> server.kill();
      case PARTITION -> network.isolate(relays.get(node));
      case PAUSE -> server.signal("STOP");
      case STOP -> server.stop();
      case KILL_ALL -> {
        servers.forEach(Server::kill);
        startAll();
      }
      case POWER_CUT -> {
        cutPower();
        startAll();
      }
    }
    report("without it", traffic.awaitProgress());
    switch (fault) {
      case KILL, STOP -> server.start();
      case PARTITION -> {
        assertRefusesAll(server);
        network.heal(relays.get(node));
      }
      case PAUSE -> server.signal("CONT");
      case KILL_ALL, POWER_CUT -> {}
    }
    for (Server each : servers) {
      each.awaitReady();
    }
    report("on its return", traffic.awaitProgress());
    traffic.refreshIdlePublications();
  }

  private static void assertRefusesAll(Server minority) throws Exception {
    assertThat(minority.isReady()).isFalse();
    try (RoamingPeer peer = new RoamingPeer(RoamingPeer.Transport.UDP, notify -> 200)) {
      Request fetch = Request.subscribe("sip:traveller0@example.com", Traveller.FRIEND);
      Optional<Message> response = Optional.empty();
      for (int i = 0; i < 10 && response.isEmpty(); i++) {
        response = peer.send(minority.sipPort, fetch.with("Expires", "0"), Clients.TIMEOUT);
      }
      assertThat(response.map(Message::status)).contains(503);
    }
  }

  private void layOutCluster(PostgresqlCluster rules) throws IOException {
    Path folder = scratch();
    Certificates shared = new Certificates();
    Path key = shared.ownKeyFile();
    List<Integer> ports = List.of(Ports.free(), Ports.free(), Ports.free());
    for (int port : ports) {
      relays.add(network.relayTo(port, shared.ownContext()));
    }
    String peers = relays.stream().map(p -> "127.0.0.1:" + p).collect(Collectors.joining(","));
    for (int node = 0; node < ports.size(); node++) {
      addServer(
          folder.resolve("node" + node),
          Map.of(
              "LOCSIP_CLUSTER_PORT",
              ports.get(node).toString(),
              "LOCSIP_CLUSTER_ADVERTISED",
              "127.0.0.1:" + relays.get(node),
              "LOCSIP_CLUSTER_PEERS",
              peers,
              "LOCSIP_CLUSTER_KEY_FILE",
              key.toString(),
              "LOCSIP_XDMS_JDBC_URL",
              rules.url(),
              "LOCSIP_XDMS_JDBC_USER",
              PostgresqlCluster.USER,
              "LOCSIP_XDMS_JDBC_PASSWORD",
              PostgresqlCluster.PASSWORD));
    }
  }

  private void startAll() throws IOException, InterruptedException {
    for (Server server : servers) {
      server.start();
    }
    for (Server server : servers) {
      server.awaitReady();
    }
  }

  /** Kept after the run, for the servers' logs. */
  private static Path scratch() throws IOException {
    return Files.createTempDirectory(WildFly.PROJECT.resolve("it-tests/target"), "faults");
  }

  private static void report(String when, Traffic.Waits longest) {
    System.out.printf(
        "%tT   %s: the slowest fix took %d ms, and a timer of 1 s %d ms%n",
        LocalTime.now(), when, longest.fix().toMillis(), longest.timer().toMillis());
  }
}
