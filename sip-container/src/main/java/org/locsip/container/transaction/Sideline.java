package org.locsip.container.transaction;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.function.Consumer;
import org.locsip.container.transport.Inbound;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A thread for the datagrams that are to be refused. One thread reads the UDP socket, and at twice
 * capacity the refusals would take half of the time that it has for serving.
 */
final class Sideline implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Sideline.class);
  private static final int MAX_WAITING = 1_024;

  private final BlockingQueue<Inbound> waiting = new ArrayBlockingQueue<>(MAX_WAITING);
  private final Thread thread;

  Sideline(Consumer<Inbound> refusal) {
    thread = new DefaultThreadFactory("sip-refusals", true).newThread(() -> serve(refusal));
    thread.start();
  }

  /** False if it is full, and the caller must refuse the request itself. */
  boolean offer(Inbound request) {
    return waiting.offer(request);
  }

  private void serve(Consumer<Inbound> refusal) {
    try {
      while (true) {
        for (Inbound next = waiting.take(); next != null; next = waiting.poll()) {
          try {
            refusal.accept(next);
          } catch (RuntimeException fault) {
            LOG.warn("Dropped a message from {}", next.flow(), fault);
          }
        }
        // Lets a batch gather, since waking this thread costs as much as a refusal.
        Thread.sleep(1);
      }
    } catch (InterruptedException stop) {
      Thread.currentThread().interrupt();
    }
  }

  /** Only after the sockets: an interrupt in the middle of a send would close the channel. */
  @Override
  public void close() {
    thread.interrupt();
  }
}
