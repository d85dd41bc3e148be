package org.locsip.benchmarks.load;

import java.util.Locale;
import java.util.function.Function;

/** What one operation is. */
enum Workload {
  /** A PUBLISH. Each watcher has a fence, and one update in five crosses one of them. */
  FLEET,
  /** A PUBLISH and ten NOTIFYs. */
  RELAY,
  /** A SUBSCRIBE with Expires 0, and its NOTIFY. */
  FETCH,
  /** A new subscription, and its first NOTIFY. */
  SUBSCRIBE;

  Function<SimulatedTarget, Operation> of(Generator generator) {
    Operations operations = generator.operations;
    return switch (this) {
      case FLEET, RELAY -> target -> operations.update(target, false);
      case FETCH -> target -> operations.subscribe(target, 0);
      case SUBSCRIBE -> target -> operations.subscribe(target, 3_600);
    };
  }

  /** For a phase. Subscriptions stay, and a fast server should not end up with many more. */
  long maxOperations(int targets) {
    return this == SUBSCRIBE ? 25L * targets : Long.MAX_VALUE;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
