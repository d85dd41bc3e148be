package org.locsip.container.transport;

import io.netty.bootstrap.Bootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFactory;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.DatagramPacket;
import io.netty.channel.socket.nio.NioDatagramChannel;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** SIP over UDP: one message to a datagram (RFC 3261 18.3). */
final class UdpEndpoint {
  private static final Logger LOG = LoggerFactory.getLogger(UdpEndpoint.class);
  private static final int SOCKET_BUFFER_BYTES = 8 << 20;
  private static final int MAX_DATAGRAM_BYTES = 65_535;
  private static final int DATAGRAMS_AT_A_TIME = 1_024;

  private final Endpoints shared;
  private final OverloadRejector sideline;
  private final InboundQueue backlog;
  private final DatagramChannel socket = DatagramChannel.open();
  private final Channel channel;

  UdpEndpoint(Endpoints shared, OverloadRejector sideline) throws IOException {
    this.shared = shared;
    this.sideline = sideline;
    backlog = shared.newBacklog();
    ChannelFactory<Channel> ownSocket = () -> new NioDatagramChannel(socket);
    channel =
        shared.bound(
            Transport.UDP,
            new Bootstrap()
                .group(shared.threads())
                .channelFactory(ownSocket)
                .option(ChannelOption.AUTO_READ, false)
                .option(ChannelOption.SO_RCVBUF, SOCKET_BUFFER_BYTES)
                .option(ChannelOption.SO_SNDBUF, SOCKET_BUFFER_BYTES)
                .option(
                    ChannelOption.RECVBUF_ALLOCATOR,
                    new FixedRecvByteBufAllocator(MAX_DATAGRAM_BYTES).maxMessagesPerRead(1))
                .handler(new Reader())
                .bind(shared.address(Transport.UDP)));
    channel.pipeline().addLast(backlog);
  }

  void open() {
    channel.config().setAutoRead(true);
  }

  Flow flowTo(InetSocketAddress peer) {
    return new Datagrams(peer);
  }

  private final class Datagrams extends Flow {
    Datagrams(InetSocketAddress peer) {
      super(shared.listening(), Transport.UDP, peer, CertifiedNames.NONE);
    }

    /** On the caller's thread: waking the reading one would cost more than the send does. */
    @Override
    public boolean write(byte[] message) {
      try {
        socket.send(ByteBuffer.wrap(message), peer());
        return true;
      } catch (IOException | IllegalArgumentException e) {
        LOG.debug("Cannot send to {}", this, e);
        return false;
      }
    }

    @Override
    public Flow toPort(int port) {
      return port == peer().getPort()
          ? this
          : flowTo(new InetSocketAddress(peer().getAddress(), port));
    }
  }

  private final class Reader extends SimpleChannelInboundHandler<DatagramPacket> {
    private final ByteBuffer next = ByteBuffer.allocate(MAX_DATAGRAM_BYTES);
    private final ByteBuf wrapped = Unpooled.wrappedBuffer(next.array());

    @Override
    protected void channelRead0(ChannelHandlerContext context, DatagramPacket packet) {
      read(context, packet.content(), packet.sender());
    }

    /**
     * Netty reads only the first that waits. For a batch it would hold a buffer of the largest size
     * for each datagram, which costs more than serving them.
     */
    @Override
    public void channelReadComplete(ChannelHandlerContext context) throws IOException {
      try {
        for (int i = 0;
            i < DATAGRAMS_AT_A_TIME
                && context.channel().config().isAutoRead()
                && socket.receive(next.clear()) instanceof InetSocketAddress sender;
            i++) {
          read(context, wrapped.setIndex(0, next.position()), sender);
        }
      } finally {
        context.fireChannelReadComplete();
      }
    }

    private void read(ChannelHandlerContext context, ByteBuf bytes, InetSocketAddress sender) {
      while (bytes.isReadable() && Character.isWhitespace(bytes.getByte(bytes.readerIndex()))) {
        bytes.skipBytes(1);
      }
      if (!bytes.isReadable()) {
        return; // A keep-alive.
      }
      long now = System.nanoTime();
      // A NOTIFY that was set aside could be overtaken by the next, and its crossing be lost.
      if (Head.mayBringNewWork(bytes)
          && backlog.refusesOnArrival(now)
          && setAside(context, bytes, sender, now)) {
        return;
      }
      Inbound message = parse(bytes, sender, now);
      if (message != null) {
        context.fireChannelRead(message);
      }
    }

    /** Unparsed: fetching a head's many strings from another core costs more than making them. */
    private boolean setAside(
        ChannelHandlerContext context, ByteBuf bytes, InetSocketAddress sender, long now) {
      byte[] copy = ByteBufUtil.getBytes(bytes);
      return sideline.offer(() -> sortOut(context, copy, sender, now))
          || shared.receiver().turnAway(copy, flowTo(sender), now);
    }

    /** On the sideline's thread. */
    private void sortOut(
        ChannelHandlerContext context, byte[] bytes, InetSocketAddress sender, long now) {
      if (shared.receiver().turnAway(bytes, flowTo(sender), now)) {
        return;
      }
      Inbound request = parse(Unpooled.wrappedBuffer(bytes), sender, now);
      if (request == null) {
        return;
      }
      if (shared.receiver().mayRefuse(request)) {
        shared.receiver().receive(request, true);
      } else if (channel.isOpen()) {
        // Netty takes these back to the socket's own thread.
        context.fireChannelRead(request).fireChannelReadComplete();
      }
    }

    /** Null if it is refused. */
    private @Nullable Inbound parse(ByteBuf bytes, InetSocketAddress sender, long now) {
      int end = Head.end(bytes, bytes.readerIndex());
      Head head = Head.read(bytes, end < 0 ? bytes.readableBytes() : end - bytes.readerIndex());
      Flow flow = flowTo(sender);
      try {
        return new Inbound(head, body(head, bytes), flow, now);
      } catch (RejectedMessageException why) {
        shared.receiver().refuse(head, why, flow);
        return null;
      }
    }

    private byte[] body(Head head, ByteBuf bytes) throws RejectedMessageException {
      long declared = head.contentLength();
      long length = declared == Head.NO_LENGTH ? bytes.readableBytes() : declared;
      if (length > shared.limits().bodyBytes()) {
        throw shared.limits().tooLarge();
      }
      if (length > bytes.readableBytes()) {
        throw new RejectedMessageException(400, "the body is shorter than Content-Length");
      }
      return ByteBufUtil.getBytes(bytes, bytes.readerIndex(), (int) length);
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      LOG.warn("Dropped a datagram", cause);
    }
  }
}
