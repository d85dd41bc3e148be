package org.locsip.sigcomp;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Finds the compartment of a recent message by the hash that a NACK gives (RFC 4077 2.1). */
final class SentMessages {
  private static final int KEPT_PER_COMPARTMENT = 64;

  private final Map<String, Deque<String>> hashes = new HashMap<>();

  /** Several compartments can send the same bytes, so a hash may have several. */
  private final Map<String, List<String>> compartments = new HashMap<>();

  void add(String compartmentId, byte[] message) {
    String hash = HexFormat.of().formatHex(Checksums.sha1(message));
    Deque<String> recent = hashes.computeIfAbsent(compartmentId, id -> new ArrayDeque<>());
    recent.addLast(hash);
    compartments.computeIfAbsent(hash, key -> new ArrayList<>(1)).add(compartmentId);
    if (recent.size() > KEPT_PER_COMPARTMENT) {
      remove(recent.removeFirst(), compartmentId);
    }
  }

  /** The last to have sent it. */
  Optional<String> compartmentOf(byte[] hash) {
    return Optional.ofNullable(compartments.get(HexFormat.of().formatHex(hash)))
        .map(ids -> ids.get(ids.size() - 1));
  }

  void close(String compartmentId) {
    Deque<String> recent = hashes.remove(compartmentId);
    if (recent != null) {
      recent.forEach(hash -> remove(hash, compartmentId));
    }
  }

  private void remove(String hash, String compartmentId) {
    compartments.computeIfPresent(
        hash,
        (key, ids) -> {
          ids.remove(compartmentId);
          return ids.isEmpty() ? null : ids;
        });
  }
}
