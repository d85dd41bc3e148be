package org.locsip.container.transport;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.timeout.WriteTimeoutException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Cuts one stream into messages (RFC 3261 18.3), and closes it if the peer stalls in mid-message.
 */
final class StreamReader extends ByteToMessageDecoder {
  private static final Logger LOG = LoggerFactory.getLogger(StreamReader.class);
  private static final int MAX_HEAD_BYTES = 65_535;

  private final StreamFlow flow;
  private final TransportLimits limits;
  private final MessageReceiver receiver;

  private int blankLines;
  private int searched;
  private @Nullable MessageHead head;
  private long bodyBytes;
  private long toDiscard;
  private @Nullable Future<?> deadline;

  StreamReader(StreamFlow flow, EndpointContext shared) {
    this.flow = flow;
    limits = shared.limits();
    receiver = shared.receiver();
  }

  /** Called again for as long as it consumes something. */
  @Override
  protected void decode(ChannelHandlerContext context, ByteBuf bytes, List<Object> messages) {
    flow.markRead();
    if (toDiscard > 0) {
      int skipped = (int) Math.min(toDiscard, bytes.readableBytes());
      bytes.skipBytes(skipped);
      toDiscard -= skipped;
    } else if (head != null || readHead(context, bytes)) {
      readBody(bytes, messages);
    }
    boolean midMessage = head != null || searched > 0 || toDiscard > 0;
    if (!midMessage) {
      cancelDeadline();
    } else if (deadline == null) {
      // By then the sender's own transaction has timed out.
      deadline =
          context
              .executor()
              .schedule(() -> close(context), limits.transactionNanos(), TimeUnit.NANOSECONDS);
    }
  }

  private boolean readHead(ChannelHandlerContext context, ByteBuf bytes) {
    skipKeepAlives(bytes);
    int end = MessageHead.end(bytes, bytes.readerIndex() + Math.max(0, searched - 2));
    if ((end < 0 ? bytes.writerIndex() : end) - bytes.readerIndex() > MAX_HEAD_BYTES) {
      RejectedMessageException why =
          new RejectedMessageException(513, "headers above " + MAX_HEAD_BYTES + " bytes");
      giveUp(context, MessageHead.read(bytes, MAX_HEAD_BYTES), why);
      return false;
    }
    searched = end < 0 ? bytes.readableBytes() : 0;
    if (end < 0) {
      return false;
    }
    blankLines = 0;
    MessageHead next = MessageHead.read(bytes, end - bytes.readerIndex());
    try {
      bodyBytes = next.contentLength();
      if (bodyBytes == MessageHead.NO_LENGTH) {
        throw new RejectedMessageException(400, "no Content-Length header, which TCP needs");
      }
    } catch (RejectedMessageException why) {
      giveUp(context, next, why);
      return false;
    }
    if (bodyBytes > limits.bodyBytes()) {
      receiver.refuse(next, limits.tooLarge(), flow);
      toDiscard = bodyBytes;
      return false;
    }
    head = next;
    return true;
  }

  private void readBody(ByteBuf bytes, List<Object> messages) {
    MessageHead complete = head;
    if (complete != null && bytes.readableBytes() >= bodyBytes) {
      byte[] body = new byte[(int) bodyBytes];
      bytes.readBytes(body);
      head = null;
      messages.add(new InboundMessage(complete, body, flow, System.nanoTime()));
    }
  }

  /** RFC 5626 4.4.1: two line ends between messages are a ping, and one is the pong. */
  private void skipKeepAlives(ByteBuf bytes) {
    while (bytes.isReadable() && Character.isWhitespace(bytes.getByte(bytes.readerIndex()))) {
      if (bytes.readByte() == '\n' && ++blankLines % 2 == 0) {
        flow.write("\r\n".getBytes(StandardCharsets.US_ASCII));
      }
    }
  }

  /** Without a length there is no telling where the next message starts. */
  private void giveUp(
      ChannelHandlerContext context, MessageHead last, RejectedMessageException why) {
    receiver.refuse(last, why, flow);
    toDiscard = Long.MAX_VALUE;
    close(context);
  }

  /** So much is waiting to be sent that the peer cannot be reading. */
  @Override
  public void channelWritabilityChanged(ChannelHandlerContext context) {
    if (!context.channel().isWritable()) {
      close(context);
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    if (cause instanceof IOException
        || cause instanceof WriteTimeoutException
        || cause.getCause() instanceof SSLException) {
      close(context);
    } else {
      LOG.warn("Dropped a message from {}", flow, cause);
    }
  }

  @Override
  protected void handlerRemoved0(ChannelHandlerContext context) {
    cancelDeadline();
  }

  private void cancelDeadline() {
    if (deadline != null) {
      deadline.cancel(false);
      deadline = null;
    }
  }

  private static void close(ChannelHandlerContext context) {
    var unused = context.close();
  }
}
