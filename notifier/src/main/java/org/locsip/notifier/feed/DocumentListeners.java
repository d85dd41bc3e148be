package org.locsip.notifier.feed;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.locsip.location.identity.UserId;

/** Who wants to know that a user's rules or lists have changed. Thread-safe. */
final class DocumentListeners {
  private final Map<UserId, List<Consumer<UserId>>> byOwner = new ConcurrentHashMap<>();

  void add(UserId owner, Consumer<UserId> listener) {
    byOwner.merge(
        owner,
        List.of(listener),
        (known, added) -> Stream.concat(known.stream(), added.stream()).distinct().toList());
  }

  void remove(UserId owner, Consumer<UserId> listener) {
    byOwner.computeIfPresent(
        owner,
        (same, known) -> {
          List<Consumer<UserId>> rest = known.stream().filter(it -> !it.equals(listener)).toList();
          return rest.isEmpty() ? null : rest;
        });
  }

  void changed(UserId owner) {
    byOwner.getOrDefault(owner, List.of()).forEach(listener -> listener.accept(owner));
  }

  void allChanged() {
    byOwner.keySet().forEach(this::changed);
  }
}
