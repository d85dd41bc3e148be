package org.locsip.container.transport;

import io.netty.bootstrap.Bootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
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
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** SIP over UDP: one message to a datagram (RFC 3261 18.3). */
final class UdpEndpoint {
  private static final Logger LOG = LoggerFactory.getLogger(UdpEndpoint.class);
  private static final int SOCKET_BUFFER_BYTES = 8 << 20;
  private static final int DATAGRAMS_AT_A_TIME = 1_024;

  private final Endpoints shared;
  private final DatagramChannel socket = DatagramChannel.open();
  private final Channel channel;

  UdpEndpoint(Endpoints shared) throws IOException {
    this.shared = shared;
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
                    new FixedRecvByteBufAllocator(65_535).maxMessagesPerRead(DATAGRAMS_AT_A_TIME))
                .handler(new Reader())
                .bind(shared.address(Transport.UDP)));
    channel.pipeline().addLast(shared.newBacklog());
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
    @Override
    protected void channelRead0(ChannelHandlerContext context, DatagramPacket packet) {
      ByteBuf bytes = packet.content();
      while (bytes.isReadable() && Character.isWhitespace(bytes.getByte(bytes.readerIndex()))) {
        bytes.skipBytes(1);
      }
      if (!bytes.isReadable()) {
        return; // A keep-alive.
      }
      int end = Head.end(bytes, bytes.readerIndex());
      Head head = Head.read(bytes, end < 0 ? bytes.readableBytes() : end - bytes.readerIndex());
      Flow flow = flowTo(packet.sender());
      try {
        context.fireChannelRead(new Inbound(head, body(head, bytes), flow, System.nanoTime()));
      } catch (Unacceptable why) {
        shared.receiver().refuse(head, why, flow);
      }
    }

    private byte[] body(Head head, ByteBuf bytes) throws Unacceptable {
      long declared = head.contentLength();
      long length = declared == Head.NO_LENGTH ? bytes.readableBytes() : declared;
      if (length > shared.limits().bodyBytes()) {
        throw shared.limits().tooLarge();
      }
      if (length > bytes.readableBytes()) {
        throw new Unacceptable(400, "the body is shorter than Content-Length");
      }
      return ByteBufUtil.getBytes(bytes, bytes.readerIndex(), (int) length);
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      LOG.warn("Dropped a datagram", cause);
    }
  }
}
