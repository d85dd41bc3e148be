package org.locsip.client;

import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * The events that wait for a client's listeners, and their one thread. None may be lost, so it is
 * bounded only by rejecting NOTIFYs while it is full.
 */
final class EventQueue implements Executor {
  private final int capacity;
  private final ThreadPoolExecutor thread =
      new ThreadPoolExecutor(
          1,
          1,
          0,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(),
          UserAgent.threads("listener"),
          new ThreadPoolExecutor.DiscardPolicy());

  EventQueue(int capacity) {
    this.capacity = capacity;
  }

  /** Runs it after all that waits now. */
  @Override
  public void execute(Runnable task) {
    thread.execute(task);
  }

  boolean isFull() {
    return thread.getQueue().size() >= capacity;
  }

  void close() {
    thread.shutdown();
  }
}
