package org.locsip.container.transport;

import io.netty.bootstrap.Bootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFactory;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.DatagramPacket;
import io.netty.channel.socket.nio.NioDatagramChannel;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.channels.UnsupportedAddressTypeException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One socket for SIP over UDP: one message to a datagram (RFC 3261 18.3). */
final class UdpEndpoint {
  private static final Logger LOG = LoggerFactory.getLogger(UdpEndpoint.class);
  private static final int SOCKET_BUFFER_BYTES = 8 << 20;
  static final int MAX_DATAGRAM_BYTES = 65_535;
  private static final int DATAGRAMS_AT_A_TIME = 1_024;

  private final EndpointContext shared;
  private final OverloadRejector rejector;
  private final InboundQueue queue;
  private final DatagramChannel socket = DatagramChannel.open();
  private final Channel channel;

  /**
   * Binds it without waiting for another thread.
   *
   * @param sharesPort whether the server has sockets on that port for other addresses
   */
  UdpEndpoint(
      EndpointContext shared,
      OverloadRejector rejector,
      EventLoop thread,
      InetAddress address,
      boolean sharesPort)
      throws IOException {
    this.shared = shared;
    this.rejector = rejector;
    queue = shared.newQueue();
    try {
      if (sharesPort && socket.supportedOptions().contains(StandardSocketOptions.SO_REUSEPORT)) {
        socket.setOption(StandardSocketOptions.SO_REUSEPORT, true);
      }
      socket.bind(new InetSocketAddress(address, shared.address(SipTransport.UDP).getPort()));
    } catch (IOException | UnsupportedAddressTypeException e) {
      socket.close();
      throw shared.cannotListen(SipTransport.UDP, e);
    }
    ChannelFactory<Channel> ownSocket = () -> new NioDatagramChannel(socket);
    channel =
        new Bootstrap()
            .group(thread)
            .channelFactory(ownSocket)
            .option(ChannelOption.AUTO_READ, false)
            .option(ChannelOption.SO_RCVBUF, SOCKET_BUFFER_BYTES)
            .option(ChannelOption.SO_SNDBUF, SOCKET_BUFFER_BYTES)
            .option(
                ChannelOption.RECVBUF_ALLOCATOR,
                new FixedRecvByteBufAllocator(MAX_DATAGRAM_BYTES).maxMessagesPerRead(1))
            .handler(new Reader())
            .register()
            .channel();
    channel.pipeline().addLast(queue);
  }

  /** Takes a datagram that another socket has read, as if it had come here. */
  void take(DatagramPacket packet) {
    channel.pipeline().fireChannelRead(packet).fireChannelReadComplete();
  }

  void open() {
    channel.eventLoop().execute(() -> channel.config().setAutoRead(true));
  }

  Flow flowTo(InetSocketAddress peer) {
    return new Datagrams(peer);
  }

  private final class Datagrams extends Flow {
    Datagrams(InetSocketAddress peer) {
      super(shared.config(), SipTransport.UDP, peer, CertifiedNames.NONE);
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
      // Never a NOTIFY: on the other thread, the next one could overtake it, and its crossing be
      // lost.
      if (MessageHead.isPublishOrSubscribe(bytes)
          && queue.refusesOnArrival(now)
          && passToRejector(context, bytes, sender, now)) {
        return;
      }
      InboundMessage message = parse(bytes, sender, now);
      if (message != null) {
        context.fireChannelRead(message);
      }
    }

    /**
     * Passes it unparsed: reading a head's many strings from another core's cache costs more than
     * making them.
     */
    private boolean passToRejector(
        ChannelHandlerContext context, ByteBuf bytes, InetSocketAddress sender, long now) {
      byte[] copy = ByteBufUtil.getBytes(bytes);
      return rejector.offer(() -> refuseOrReturn(context, copy, sender, now))
          || shared.receiver().refuseUnparsed(copy, flowTo(sender), now);
    }

    /** Runs on the {@link OverloadRejector}'s thread. */
    private void refuseOrReturn(
        ChannelHandlerContext context, byte[] bytes, InetSocketAddress sender, long now) {
      if (shared.receiver().refuseUnparsed(bytes, flowTo(sender), now)) {
        return;
      }
      InboundMessage request = parse(Unpooled.wrappedBuffer(bytes), sender, now);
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
    private @Nullable InboundMessage parse(ByteBuf bytes, InetSocketAddress sender, long now) {
      int end = MessageHead.end(bytes, bytes.readerIndex());
      MessageHead head =
          MessageHead.read(bytes, end < 0 ? bytes.readableBytes() : end - bytes.readerIndex());
      Flow flow = flowTo(sender);
      try {
        return new InboundMessage(head, body(head, bytes), flow, now);
      } catch (RejectedMessageException why) {
        shared.receiver().refuse(head, why, flow);
        return null;
      }
    }

    private byte[] body(MessageHead head, ByteBuf bytes) throws RejectedMessageException {
      long declared = head.contentLength();
      long length = declared == MessageHead.NO_LENGTH ? bytes.readableBytes() : declared;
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
