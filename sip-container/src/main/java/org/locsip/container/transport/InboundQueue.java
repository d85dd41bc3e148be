package org.locsip.container.transport;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.locsip.loadcontrol.OverloadControl;
import org.locsip.loadcontrol.OverloadThresholds;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One socket's messages between reading and serving. The time that a message waits in the kernel
 * cannot be measured, so the socket is drained first, and its messages wait here. They are served
 * in short time slices, between which the thread reads again and serves its other sockets.
 */
final class InboundQueue extends ChannelInboundHandlerAdapter {
  private static final Logger LOG = LoggerFactory.getLogger(InboundQueue.class);
  private static final long SLICE_NANOS = TimeUnit.MILLISECONDS.toNanos(2);

  /** About what a header field takes on the heap beside its text. */
  private static final int FIELD_BYTES = 128;

  private final Queue<InboundMessage> waiting = new ArrayDeque<>();
  private final OverloadControl.SocketMonitor monitor;
  private final MessageReceiver receiver;
  private final Consumer<InboundMessage> responses;
  private final AtomicLong allBytes;
  private boolean sliceScheduled;
  private boolean closed;
  private Runnable afterLastMessage = () -> {};

  /**
   * The waiting requests. Responses are not counted: they are cheap, and one update may bring
   * hundreds.
   */
  private int requests;

  InboundQueue(
      MessageReceiver receiver,
      Consumer<InboundMessage> responses,
      OverloadControl overload,
      AtomicLong allBytes) {
    monitor = overload.newSocketMonitor();
    this.receiver = receiver;
    this.responses = responses;
    this.allBytes = allBytes;
  }

  /**
   * Runs the action once the socket has closed and nothing waits here. A peer may answer and close
   * at once, and that answer counts.
   */
  void afterLastMessage(Runnable action) {
    afterLastMessage = action;
  }

  /** Notes an arrival, and tells whether a new request is refused at once. */
  boolean refusesOnArrival(long now) {
    return monitor.refusesOnArrival(requests, now);
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object read) {
    InboundMessage message = (InboundMessage) read;
    boolean isRequest = !message.head().isResponse();
    if (refusesOnArrival(message.readAt()) && isRequest && receiver.mayRefuse(message)) {
      deliver(message, true);
      return;
    }
    waiting.add(message);
    requests += isRequest ? 1 : 0;
    if (allBytes.addAndGet(heapBytes(message)) > OverloadThresholds.SOCKETS_MAX_BYTES) {
      context.channel().config().setAutoRead(false);
    }
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext context) {
    if (!sliceScheduled) {
      serveSlice(context);
    }
  }

  /** Netty removes the handlers of a closed channel, after its last read. */
  @Override
  public void handlerRemoved(ChannelHandlerContext context) {
    closed = true;
    channelReadComplete(context);
  }

  private void serveSlice(ChannelHandlerContext context) {
    long start = System.nanoTime();
    for (long now = start;
        now - start < SLICE_NANOS && !waiting.isEmpty();
        now = System.nanoTime()) {
      InboundMessage message = waiting.remove();
      requests -= message.head().isResponse() ? 0 : 1;
      allBytes.addAndGet(-heapBytes(message));
      deliver(message, monitor.refusesAtHead(waiting.size(), now - message.readAt(), now));
    }
    sliceScheduled = !waiting.isEmpty();
    if (sliceScheduled) {
      // Unlike a task that is executed, one that is scheduled lets the sockets be read first.
      var unused = context.executor().schedule(() -> serveSlice(context), 0, TimeUnit.NANOSECONDS);
    }
    if (closed) {
      if (!sliceScheduled) {
        afterLastMessage.run();
      }
    } else if (!sliceScheduled || allBytes.get() < OverloadThresholds.SOCKETS_MAX_BYTES) {
      context.channel().config().setAutoRead(true);
    }
  }

  private void deliver(InboundMessage message, boolean overloaded) {
    try {
      if (message.head().isResponse()) {
        responses.accept(message);
      } else {
        receiver.receive(message, overloaded);
      }
    } catch (RuntimeException fault) {
      LOG.warn("Dropped a message from {}", message.flow(), fault);
    }
  }

  private static long heapBytes(InboundMessage message) {
    long bytes = (long) message.body().length + message.head().startLine().length() + FIELD_BYTES;
    for (MessageHead.Field field : message.head().fields()) {
      bytes += field.name().length() + field.value().length() + FIELD_BYTES;
    }
    return bytes;
  }
}
