package org.locsip.store.cluster;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.function.BooleanSupplier;

/**
 * One run of a server, which can be paused and killed. Its clock is up to 2 % fast or slow.
 *
 * <p>Code that blocks gets a real thread, but that runs only while the timeline's thread waits for
 * it. So the seed alone decides the order of all steps.
 */
final class SimulatedProcess implements Time {
  /** Unwinds the threads of a killed process. */
  private static final class Killed extends Error {
    private static final long serialVersionUID = 1L;
  }

  private final Timeline timeline;
  private final long origin;
  private final long nanosPerMilli;
  private final Semaphore yielded = new Semaphore(0);
  private final List<Semaphore> blocked = new ArrayList<>();
  private Throwable failure;
  private long pausedUntil;
  private boolean alive = true;

  SimulatedProcess(Timeline timeline) {
    this.timeline = timeline;
    origin = timeline.random.nextLong();
    nanosPerMilli = timeline.random.nextInt(980_000, 1_020_000);
  }

  boolean isAlive() {
    return alive;
  }

  boolean isRunning() {
    return alive && timeline.now() >= pausedUntil;
  }

  /** What falls due during a pause runs after it, in any order. */
  void in(long millis, Runnable work) {
    timeline.in(
        millis,
        () -> {
          if (isRunning()) {
            work.run();
          } else if (alive) {
            in(pausedUntil - timeline.now() + timeline.random.nextInt(100), work);
          }
        });
  }

  /** Repeats the step for as long as it returns true. */
  void every(long millis, BooleanSupplier step) {
    in(
        millis,
        () -> {
          if (step.getAsBoolean()) {
            every(millis, step);
          }
        });
  }

  void pause(long millis) {
    pausedUntil = timeline.now() + millis;
  }

  void kill() {
    alive = false;
    List.copyOf(blocked).forEach(this::resume);
  }

  void startThread(Runnable work) {
    Thread thread =
        new Thread(
            () -> {
              try {
                work.run();
              } catch (Throwable thrown) {
                failure = alive ? thrown : null;
              } finally {
                yielded.release();
              }
            });
    thread.setDaemon(true);
    thread.start();
    awaitYield();
  }

  @Override
  public long nanoTime() {
    return origin + timeline.now() * nanosPerMilli;
  }

  @Override
  public Instant now() {
    return Instant.ofEpochMilli(timeline.now());
  }

  @Override
  public CompletableFuture<?> after(long millis) {
    CompletableFuture<Void> due = new CompletableFuture<>();
    in(millis + timeline.random.nextInt(200), () -> due.complete(null));
    return due;
  }

  /** Yields even for a result that is there, since a real thread can be held up anywhere. */
  @Override
  public <T> T await(CompletableFuture<T> result) {
    Semaphore turn = new Semaphore(0);
    blocked.add(turn);
    result.whenComplete((value, thrown) -> in(timeline.delay(500), () -> resume(turn)));
    yielded.release();
    turn.acquireUninterruptibly();
    if (!alive) {
      throw new Killed();
    }
    return result.join();
  }

  private void resume(Semaphore turn) {
    blocked.remove(turn);
    turn.release();
    awaitYield();
  }

  private void awaitYield() {
    yielded.acquireUninterruptibly();
    if (failure != null) {
      throw new AssertionError("a node's thread failed", failure);
    }
  }
}
