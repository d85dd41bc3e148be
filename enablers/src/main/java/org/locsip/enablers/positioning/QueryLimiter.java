package org.locsip.enablers.positioning;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.LongSupplier;
import org.locsip.loadcontrol.TokenBucket;

/**
 * Limits the rate and the concurrency of queries to one positioning system. Emergencies go first.
 * Thread-safe.
 */
public final class QueryLimiter {

  /** The longest wait for a permit. A queue holds no more than the rate can serve in this time. */
  static final Duration MAX_WAIT = Duration.ofSeconds(5);

  /** How far queries may run ahead of the rate, and how often a full system is checked again. */
  private static final Duration TOLERANCE = Duration.ofMillis(100);

  private record Waiting(long since, CompletableFuture<Boolean> permit) {}

  private final int perSecond;
  private final int concurrency;
  private final LongSupplier nanoTime;
  private final BiConsumer<Long, Runnable> afterNanos;
  private final Deque<Waiting> emergencies = new ArrayDeque<>();
  private final Deque<Waiting> others = new ArrayDeque<>();

  private final TokenBucket rate;
  private int running;
  private boolean timerSet;

  public QueryLimiter(int perSecond, int concurrency) {
    this(
        perSecond,
        concurrency,
        System::nanoTime,
        (nanos, task) ->
            CompletableFuture.delayedExecutor(nanos, TimeUnit.NANOSECONDS, Runnable::run)
                .execute(task));
  }

  QueryLimiter(
      int perSecond,
      int concurrency,
      LongSupplier nanoTime,
      BiConsumer<Long, Runnable> afterNanos) {
    this.perSecond = perSecond;
    this.concurrency = concurrency;
    this.nanoTime = nanoTime;
    this.afterNanos = afterNanos;
    rate =
        new TokenBucket(
            Duration.ofSeconds(1).dividedBy(perSecond), TOLERANCE, nanoTime.getAsLong());
  }

  /**
   * Yields true with a permit, which the caller must {@link #release}; false if none came in time.
   */
  CompletionStage<Boolean> acquire(boolean emergency) {
    CompletableFuture<Boolean> permit = new CompletableFuture<>();
    synchronized (this) {
      Deque<Waiting> queue = emergency ? emergencies : others;
      if (queue.size() >= perSecond * MAX_WAIT.toSeconds()) {
        return CompletableFuture.completedFuture(false);
      }
      queue.add(new Waiting(nanoTime.getAsLong(), permit));
    }
    serve();
    return permit;
  }

  void release() {
    synchronized (this) {
      running--;
    }
    serve();
  }

  synchronized int running() {
    return running;
  }

  synchronized int waiting() {
    return emergencies.size() + others.size();
  }

  /** Grants permits. Their callbacks run outside the lock. */
  private void serve() {
    List<Runnable> answers = new ArrayList<>();
    synchronized (this) {
      long now = nanoTime.getAsLong();
      serve(emergencies, concurrency, now, answers);
      // Slow answers to others must not keep an emergency waiting.
      int reserved = concurrency == 1 ? 0 : Math.max(1, concurrency / 10);
      serve(others, concurrency - reserved, now, answers);
      if (waiting() > 0 && !timerSet) {
        timerSet = true;
        Duration delay = rate.delay(now);
        afterNanos.accept((delay.isZero() ? TOLERANCE : delay).toNanos(), this::wake);
      }
    }
    answers.forEach(Runnable::run);
  }

  private void serve(Deque<Waiting> queue, int slots, long now, List<Runnable> answers) {
    while (!queue.isEmpty()) {
      boolean inTime = now - queue.element().since() < MAX_WAIT.toNanos();
      if (inTime) {
        if (running >= slots || !rate.delay(now).isZero()) {
          return;
        }
        running++;
        rate.take(now);
      }
      CompletableFuture<Boolean> permit = queue.remove().permit();
      answers.add(() -> permit.complete(inTime));
    }
  }

  private void wake() {
    synchronized (this) {
      timerSet = false;
    }
    serve();
  }
}
