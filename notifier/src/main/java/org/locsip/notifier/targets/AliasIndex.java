package org.locsip.notifier.targets;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.locsip.location.identity.UserId;

/** For each user, the Targets here that may be applying that user's rules as their alias's. */
final class AliasIndex {
  /** A Target is listed once for each time that it was added. */
  private final Map<UserId, List<UserId>> byAlias = new ConcurrentHashMap<>();

  List<UserId> targetsOf(UserId alias) {
    return byAlias.getOrDefault(alias, List.of());
  }

  void add(UserId alias, UserId target) {
    byAlias.merge(
        alias, List.of(target), (old, one) -> Stream.concat(old.stream(), one.stream()).toList());
  }

  void remove(UserId alias, UserId target) {
    byAlias.computeIfPresent(
        alias,
        (key, old) -> {
          List<UserId> rest = new ArrayList<>(old);
          rest.remove(target);
          return rest.isEmpty() ? null : List.copyOf(rest);
        });
  }
}
