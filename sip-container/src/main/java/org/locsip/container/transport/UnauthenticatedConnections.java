package org.locsip.container.transport;

import io.netty.channel.Channel;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;

/**
 * The connections from untrusted addresses that have shown no certificate or password. They stay
 * open long enough for a handshake or a challenge, and are limited apart from the others.
 */
final class UnauthenticatedConnections {
  static final int MAX = 200;

  private final Set<Channel> oldestFirst = new LinkedHashSet<>();
  private final long timeoutNanos;

  UnauthenticatedConnections(TransportLimits limits) {
    timeoutNanos = limits.transactionNanos();
  }

  /** At the limit the oldest is closed, so that idle connections cannot keep a real peer out. */
  synchronized void add(Channel channel) {
    if (oldestFirst.size() == MAX) {
      close(oldestFirst.iterator().next());
    }
    oldestFirst.add(channel);
    Future<?> end =
        channel.eventLoop().schedule(() -> close(channel), timeoutNanos, TimeUnit.NANOSECONDS);
    channel
        .closeFuture()
        .addListener(
            closed -> {
              end.cancel(false);
              remove(channel);
            });
  }

  synchronized boolean remove(Channel channel) {
    return oldestFirst.remove(channel);
  }

  private void close(Channel channel) {
    if (remove(channel)) {
      var unused = channel.close();
    }
  }
}
