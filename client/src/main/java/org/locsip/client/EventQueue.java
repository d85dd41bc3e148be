package org.locsip.client;

import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.locsip.client.transport.EventLoop;

/**
 * The events that wait for a client's listeners, and their one thread. None may be lost, so it is
 * bounded only by rejecting NOTIFYs while it is full. The server sends those again.
 */
final class EventQueue extends ThreadPoolExecutor {
  private static final int CAPACITY = 10_000;

  private volatile @Nullable Thread thread;

  EventQueue() {
    super(
        1,
        1,
        0,
        TimeUnit.SECONDS,
        new LinkedBlockingQueue<>(),
        EventLoop.daemons("listener"),
        new DiscardPolicy());
  }

  @Override
  protected void beforeExecute(Thread worker, Runnable task) {
    thread = worker;
  }

  boolean isCurrentThread() {
    return Thread.currentThread().equals(thread);
  }

  boolean isFull() {
    return getQueue().size() >= CAPACITY;
  }
}
