package org.locsip.store.cluster;

import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Random;
import java.util.SplittableRandom;

/** The simulation's manual clock, in milliseconds, and its only source of chance. */
final class Timeline {
  private record Event(long at, long number, Runnable work) {}

  final Random random;
  private final Queue<Event> events =
      new PriorityQueue<>(Comparator.comparingLong(Event::at).thenComparingLong(Event::number));
  private long now;
  private long scheduled;

  Timeline(long seed) {
    random = new Random(new SplittableRandom(seed).nextLong());
  }

  long now() {
    return now;
  }

  void in(long millis, Runnable work) {
    events.add(new Event(now + millis, scheduled++, work));
  }

  void runFor(long millis, Runnable afterEachEvent) {
    long end = now + millis;
    while (!events.isEmpty() && events.element().at() <= end) {
      Event next = events.remove();
      now = next.at();
      next.work().run();
      afterEachEvent.run();
    }
    now = end;
  }

  boolean oneIn(int times) {
    return random.nextInt(times) == 0;
  }

  /** Mostly short, and now and then up to the longest. */
  int delay(int longest) {
    return random.nextInt(oneIn(12) ? longest : 10);
  }
}
