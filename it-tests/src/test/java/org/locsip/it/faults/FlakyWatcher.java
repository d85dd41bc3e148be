package org.locsip.it.faults;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.locsip.it.harness.Kamailio;
import org.locsip.it.harness.RoamingPeer;
import org.locsip.it.harness.RoamingPeer.Transport;

/** A watcher that fails in one way after another, and is owed every crossing all the same. */
final class FlakyWatcher {
  private static final Duration AWAY = Duration.ofSeconds(Integer.getInteger("faults.away", 3));
  private static final Duration PATIENCE = Duration.ofMinutes(3);

  private interface Failure {
    void happen() throws IOException, InterruptedException;
  }

  final Clients clients;
  private final List<Failure> failures = new ArrayList<>();
  private final Random random;

  /** How many failures it has been through. */
  volatile int failed;

  /** {@code proxy} is null for a watcher that talks to the servers directly. */
  FlakyWatcher(List<Server> servers, Transport transport, Kamailio proxy, long seed)
      throws IOException {
    clients = new Clients(servers, transport, proxy, seed);
    random = new Random(seed);
    for (int status : List.of(500, 502, 486, 503)) {
      failures.add(() -> refuse(status));
    }
    failures.add(this::goAway);
    failures.add(() -> restart(false));
    failures.add(() -> restart(true));
    // Kamailio would notice a hang-up only after 30 s. One of the two behind it kills it for both.
    if (transport == Transport.TCP && proxy == null) {
      failures.add(() -> refuse(RoamingPeer.HANG_UP));
    } else if (transport == Transport.UDP && proxy != null) {
      failures.add(() -> restart(proxy));
    }
    Collections.shuffle(failures, random);
  }

  boolean hasFailedInEveryWay() {
    return failed >= failures.size();
  }

  /** The next failure, and then the recovery. Its Targets go on meanwhile. */
  void failOnce() throws IOException, InterruptedException {
    failures.get(failed % failures.size()).happen();
    failed++;
    List<Watching.Mark> marks = clients.all().stream().map(Watching::mark).toList();
    Traffic.await(PATIENCE, () -> marks.stream().allMatch(Watching.Mark::isReached));
  }

  private void refuse(int status) throws InterruptedException {
    clients.refuse(1 + random.nextInt(3), status);
    if (!Traffic.await(PATIENCE, () -> !clients.isRefusing())) {
      throw new AssertionError("no NOTIFY comes to " + clients);
    }
  }

  /** Without a refresh, so only the server's own retries can bring what it missed. */
  private void goAway() throws IOException, InterruptedException {
    clients.peer.close();
    Thread.sleep(AWAY.toMillis());
    clients.peer.reopen();
  }

  private void restart(boolean onAnotherPort) throws IOException, InterruptedException {
    clients.peer.close();
    Thread.sleep(500 + random.nextInt(1_000));
    if (onAnotherPort) {
      clients.peer.reopenOnAnotherPort();
    } else {
      clients.peer.reopen();
    }
    clients.refreshAll();
  }

  private void restart(Kamailio proxy) throws IOException, InterruptedException {
    proxy.kill();
    Thread.sleep(AWAY.toMillis() / 3);
    proxy.start();
  }
}
