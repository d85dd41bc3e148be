package org.locsip.container.transport;

import gov.nist.javax.sip.stack.SIPTransactionStack;
import io.netty.bootstrap.Bootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.DatagramPacket;
import io.netty.channel.socket.nio.NioDatagramChannel;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** SIP over UDP: one message to a datagram (RFC 3261 18.3). */
final class UdpEndpoint extends Endpoint {
  private static final Logger LOG = LoggerFactory.getLogger(UdpEndpoint.class);
  private static final int SOCKET_BUFFER_BYTES = 8 << 20;

  private final Channel socket;

  UdpEndpoint(
      SIPTransactionStack stack, Listening listening, int maxBodyBytes, EventLoopGroup threads)
      throws IOException {
    super(stack, listening, Transport.UDP, maxBodyBytes);
    socket =
        bound(
            new Bootstrap()
                .group(threads)
                .channel(NioDatagramChannel.class)
                .option(ChannelOption.AUTO_READ, false)
                .option(ChannelOption.SO_RCVBUF, SOCKET_BUFFER_BYTES)
                .option(ChannelOption.SO_SNDBUF, SOCKET_BUFFER_BYTES)
                .option(ChannelOption.RECVBUF_ALLOCATOR, new FixedRecvByteBufAllocator(65_535))
                .handler(new Reader())
                .bind(getIpAddress(), getPort()));
  }

  @Override
  void open() {
    socket.config().setAutoRead(true);
  }

  @Override
  public Flow createMessageChannel(InetAddress host, int port) {
    return new Flow(this, socket, new InetSocketAddress(host, port), CertifiedNames.NONE);
  }

  private void read(ByteBuf bytes, Flow flow) {
    while (bytes.isReadable() && Character.isWhitespace(bytes.getByte(bytes.readerIndex()))) {
      bytes.skipBytes(1);
    }
    if (!bytes.isReadable()) {
      return; // A keep-alive.
    }
    int end = Head.end(bytes, bytes.readerIndex());
    Head head = Head.read(bytes, end < 0 ? bytes.readableBytes() : end - bytes.readerIndex());
    try {
      long declared = head.contentLength();
      long length = declared == Head.NO_LENGTH ? bytes.readableBytes() : declared;
      if (length > maxBodyBytes) {
        throw Intake.tooLarge(maxBodyBytes);
      }
      if (length > bytes.readableBytes()) {
        throw new Unacceptable(400, "the body is shorter than Content-Length");
      }
      Intake.accept(head, ByteBufUtil.getBytes(bytes, bytes.readerIndex(), (int) length), flow);
    } catch (Unacceptable why) {
      Intake.refuse(head, why, flow);
    }
  }

  private final class Reader extends SimpleChannelInboundHandler<DatagramPacket> {
    @Override
    protected void channelRead0(ChannelHandlerContext context, DatagramPacket packet) {
      read(
          packet.content(),
          new Flow(UdpEndpoint.this, context.channel(), packet.sender(), CertifiedNames.NONE));
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      LOG.warn("Dropped a datagram", cause);
    }
  }
}
