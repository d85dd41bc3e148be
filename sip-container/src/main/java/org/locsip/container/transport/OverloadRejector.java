package org.locsip.container.transport;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import org.locsip.loadcontrol.OverloadThresholds;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A thread for the datagrams that are likely to be refused. One thread reads the UDP socket, and at
 * twice capacity the refusals would take half of the time that it has for serving.
 */
final class OverloadRejector implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(OverloadRejector.class);

  private final BlockingQueue<Runnable> waiting =
      new ArrayBlockingQueue<>(OverloadThresholds.REJECTOR_MAX_QUEUE);
  private final Thread thread =
      new DefaultThreadFactory("sip-refusals", true).newThread(this::serve);

  OverloadRejector() {
    thread.start();
  }

  /** False if it is full, and the caller must do the work itself. */
  boolean offer(Runnable work) {
    return waiting.offer(work);
  }

  private void serve() {
    try {
      while (true) {
        for (Runnable next = waiting.take(); next != null; next = waiting.poll()) {
          try {
            next.run();
          } catch (RuntimeException fault) {
            LOG.warn("Dropped a datagram", fault);
          }
        }
        TimeUnit.NANOSECONDS.sleep(OverloadThresholds.REJECTOR_PAUSE_NANOS);
      }
    } catch (InterruptedException stop) {
      Thread.currentThread().interrupt();
    }
  }

  /** Close the socket first: an interrupt in the middle of a send would close it. */
  @Override
  public void close() {
    thread.interrupt();
  }
}
