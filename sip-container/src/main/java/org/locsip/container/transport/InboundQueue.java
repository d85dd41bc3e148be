package org.locsip.container.transport;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.locsip.loadcontrol.OverloadControl;
import org.locsip.loadcontrol.OverloadThresholds;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One socket's messages between reading and serving. Nobody can tell how long a message has waited
 * in the kernel, so the socket is emptied first, and its messages wait here. They are served in
 * short turns, between which the thread reads again, and serves its other sockets.
 */
final class InboundQueue extends ChannelInboundHandlerAdapter {
  private static final Logger LOG = LoggerFactory.getLogger(InboundQueue.class);
  private static final long TURN_NANOS = TimeUnit.MILLISECONDS.toNanos(2);

  /** About what a header field takes on the heap beside its text. */
  private static final int FIELD_BYTES = 128;

  private final Queue<Inbound> waiting = new ArrayDeque<>();
  private final OverloadControl.SocketMonitor monitor;
  private final Receiver receiver;
  private final AtomicLong allBytes;
  private boolean turnIsDue;

  /** Of those that wait. Responses are quickly served, and one update may bring hundreds. */
  private int requests;

  InboundQueue(Receiver receiver, OverloadControl overload, AtomicLong allBytes) {
    monitor = overload.newSocketMonitor();
    this.receiver = receiver;
    this.allBytes = allBytes;
  }

  /** Notes an arrival, and tells whether a new request is refused at once. */
  boolean refusesOnArrival(long now) {
    return monitor.refusesOnArrival(requests, now);
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object read) {
    Inbound message = (Inbound) read;
    if (refusesOnArrival(message.readAt()) && receiver.mayRefuse(message)) {
      hand(message, true);
      return;
    }
    waiting.add(message);
    requests += message.head().isResponse() ? 0 : 1;
    if (allBytes.addAndGet(weight(message)) > OverloadThresholds.SOCKETS_MAX_BYTES) {
      context.channel().config().setAutoRead(false);
    }
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext context) {
    if (!turnIsDue) {
      takeTurn(context);
    }
  }

  private void takeTurn(ChannelHandlerContext context) {
    long start = System.nanoTime();
    for (long now = start;
        now - start < TURN_NANOS && !waiting.isEmpty();
        now = System.nanoTime()) {
      Inbound message = waiting.remove();
      requests -= message.head().isResponse() ? 0 : 1;
      allBytes.addAndGet(-weight(message));
      hand(message, monitor.refusesAtHead(waiting.size(), now - message.readAt(), now));
    }
    turnIsDue = !waiting.isEmpty();
    if (turnIsDue) {
      // Unlike a task that is executed, one that is scheduled lets the sockets be read first.
      var unused = context.executor().schedule(() -> takeTurn(context), 0, TimeUnit.NANOSECONDS);
    }
    if (!turnIsDue || allBytes.get() < OverloadThresholds.SOCKETS_MAX_BYTES) {
      context.channel().config().setAutoRead(true);
    }
  }

  private void hand(Inbound message, boolean late) {
    try {
      receiver.receive(message, late);
    } catch (RuntimeException fault) {
      LOG.warn("Dropped a message from {}", message.flow(), fault);
    }
  }

  private static long weight(Inbound message) {
    long bytes = (long) message.body().length + message.head().startLine().length() + FIELD_BYTES;
    for (Head.Field field : message.head().fields()) {
      bytes += field.name().length() + field.value().length() + FIELD_BYTES;
    }
    return bytes;
  }
}
