package org.locsip.enablers.charging;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.locsip.enablers.diameter.Peer;

/** Chooses the first charging function that is open and has not failed recently. Thread-safe. */
final class ChargingFunctions {
  /** A failed one is skipped for this many pauses, while another is available. */
  private static final int HOLD_OFF_PAUSES = 30;

  private final List<Peer> peers;
  private final Duration pause;
  private final Clock clock;
  private final Map<Peer, Instant> failures = new ConcurrentHashMap<>();

  ChargingFunctions(List<Peer> peers, Duration pause, Clock clock) {
    this.peers = List.copyOf(peers);
    this.pause = pause;
    this.clock = clock;
  }

  Optional<Peer> choose() {
    Duration holdOff = pause.multipliedBy(HOLD_OFF_PAUSES);
    List<Peer> open = peers.stream().filter(Peer::isOpen).toList();
    return open.stream()
        .filter(peer -> sinceFailure(peer).compareTo(holdOff) >= 0)
        .findFirst()
        .or(() -> open.stream().max(Comparator.comparing(this::sinceFailure)))
        .filter(peer -> sinceFailure(peer).compareTo(pause) >= 0);
  }

  /** For a request that cannot wait: all that are open, and last those that have failed. */
  List<Peer> inOrder() {
    Duration holdOff = pause.multipliedBy(HOLD_OFF_PAUSES);
    return peers.stream()
        .filter(Peer::isOpen)
        .sorted(Comparator.comparing(peer -> sinceFailure(peer).compareTo(holdOff) < 0))
        .toList();
  }

  void failed(Peer peer) {
    failures.put(peer, clock.instant());
  }

  void succeeded(Peer peer) {
    failures.remove(peer);
  }

  private Duration sinceFailure(Peer peer) {
    return Duration.between(failures.getOrDefault(peer, Instant.EPOCH), clock.instant()).abs();
  }
}
