package org.locsip.enablers.charging;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A thread that repeats a step. It is stopped between steps, so that none is left half done. */
final class Worker implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Worker.class);

  private final String name;
  private final CountDownLatch stop = new CountDownLatch(1);
  private final CompletableFuture<Boolean> stopped = new CompletableFuture<>();

  /** A piece of work that ends soon. */
  interface Step {
    void run() throws InterruptedException;
  }

  Worker(String name) {
    this.name = name;
  }

  void start(Step step) {
    Thread thread = new Thread(() -> repeat(step), name);
    thread.setDaemon(true);
    thread.start();
  }

  /** Sleeps, but not past a stop. */
  void pause(long millis) throws InterruptedException {
    boolean unused = stop.await(millis, MILLISECONDS);
  }

  @Override
  public void close() {
    stop.countDown();
    stopped.join();
  }

  private void repeat(Step step) {
    try {
      while (stop.getCount() > 0) {
        try {
          step.run();
        } catch (RuntimeException e) {
          LOG.error("{} has failed, and goes on", name, e);
          pause(1000);
        }
      }
    } catch (InterruptedException e) {
      LOG.error("{} was interrupted, and has stopped", name);
    } finally {
      stopped.complete(true);
    }
  }
}
