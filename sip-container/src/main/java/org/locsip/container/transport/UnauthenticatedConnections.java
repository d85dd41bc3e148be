package org.locsip.container.transport;

import io.netty.channel.Channel;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;

/**
 * The connections from unknown addresses that have shown no certificate or password. They get time
 * enough for a handshake or a refusal, and cannot take the room of the others.
 */
final class UnauthenticatedConnections {
  static final int MAX = 200;

  private final Set<Channel> oldestFirst = new LinkedHashSet<>();
  private final long stayNanos;

  UnauthenticatedConnections(Limits limits) {
    stayNanos = limits.transactionNanos();
  }

  /** The oldest makes room, so that those who only sit there cannot keep a real peer out. */
  synchronized void add(Channel channel) {
    if (oldestFirst.size() == MAX) {
      dismiss(oldestFirst.iterator().next());
    }
    oldestFirst.add(channel);
    Future<?> end =
        channel.eventLoop().schedule(() -> dismiss(channel), stayNanos, TimeUnit.NANOSECONDS);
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

  private void dismiss(Channel channel) {
    if (remove(channel)) {
      var unused = channel.close();
    }
  }
}
