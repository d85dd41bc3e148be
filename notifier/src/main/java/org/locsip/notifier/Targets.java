package org.locsip.notifier;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.locsip.location.identity.UserId;

/** The Targets in use. One is made when work for it arrives, and dropped when it has none. */
final class Targets {
  private final Surroundings outside;
  private final Aliases aliases = new Aliases();
  private final Map<UserId, Target> inUse = new ConcurrentHashMap<>();

  Targets(Surroundings outside) {
    this.outside = outside;
  }

  Aliases aliases() {
    return aliases;
  }

  int size() {
    return inUse.size();
  }

  void run(UserId id, Consumer<Target> task) {
    outside.scheduler().run(id, () -> visit(id, task));
  }

  void runFirst(UserId id, Consumer<Target> task) {
    outside.scheduler().runFirst(id, () -> visit(id, task));
  }

  /** A Target that is not in use has no rules to be outdated, and will fetch the new ones. */
  CompletableFuture<Void> rulesChanged(UserId id) {
    CompletableFuture<Void> safe = new CompletableFuture<>();
    if (inUse.containsKey(id)) {
      runFirst(id, target -> target.rulesChanged(() -> safe.complete(null)));
    } else {
      safe.complete(null);
    }
    return safe;
  }

  void dropIfIdle(Target target) {
    if (target.isIdle()) {
      inUse.remove(target.id(), target);
      target.retire();
    }
  }

  private void visit(UserId id, Consumer<Target> task) {
    Target target = inUse.computeIfAbsent(id, absent -> new Target(id, this, outside));
    try {
      task.accept(target);
    } finally {
      dropIfIdle(target);
    }
  }
}
