package org.locsip.benchmarks.load;

import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Some Targets, which take turns. */
final class Population {
  private static final int LOOK_AHEAD = 100;

  final List<SimulatedTarget> targets;
  private final Predicate<SimulatedTarget> finished;
  private int turn;

  private Population(List<SimulatedTarget> targets, Predicate<SimulatedTarget> finished) {
    this.targets = targets;
    this.finished = finished;
  }

  static Population of(String group, int size, int watchers, FenceLayout fences) {
    return new Population(
        IntStream.range(0, size)
            .mapToObj(i -> new SimulatedTarget(group, i, watchers, fences))
            .toList(),
        target -> false);
  }

  Population part(int from, int to) {
    return new Population(targets.subList(from, to), finished);
  }

  /** The same Targets, of which each drops out once it has {@code finished}. */
  Population until(Predicate<SimulatedTarget> finished) {
    return new Population(targets, finished);
  }

  /** The next that has no operation under way, if one is near. */
  @Nullable SimulatedTarget nextIdle() {
    for (int tries = 0; tries < Math.min(LOOK_AHEAD, targets.size()); tries++) {
      SimulatedTarget target = targets.get(turn);
      turn = (turn + 1) % targets.size();
      if (target.current == null && !finished.test(target)) {
        return target;
      }
    }
    return null;
  }
}
