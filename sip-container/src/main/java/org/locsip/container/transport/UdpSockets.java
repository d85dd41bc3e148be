package org.locsip.container.transport;

import io.netty.bootstrap.Bootstrap;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollChannelOption;
import io.netty.channel.epoll.EpollDatagramChannel;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.socket.DatagramPacket;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The UDP sockets. A response must leave from the address that its request was sent to (RFC 3581
 * 4), and Java cannot choose a datagram's source. So a server on every interface has a socket for
 * each address, which one thread reads, and a wildcard socket for the addresses that it has yet to
 * learn of.
 */
final class UdpSockets implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(UdpSockets.class);

  /** All of 127.0.0.0/8 is local, so the senders on this machine could open any number. */
  private static final int MAX_SOCKETS = 256;

  private static final int MAX_HANDED_OVER = 1_024;
  private static final long SCAN_INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(5);

  private final EndpointContext shared;
  private final OverloadRejector rejector;
  private final EventLoop thread;
  private final Map<InetAddress, UdpEndpoint> byAddress = new ConcurrentHashMap<>();

  /** Null while {@link #wildcard} stands in for it. */
  private @Nullable UdpEndpoint bound;

  private @Nullable EventLoopGroup wildcardThread;
  private @Nullable Channel wildcard;
  private boolean isOpen;

  UdpSockets(EndpointContext shared, OverloadRejector rejector) throws IOException {
    this.shared = shared;
    this.rejector = rejector;
    thread = shared.threads().next();
    InetAddress address = shared.config().address();
    boolean everywhere = address.isAnyLocalAddress();
    if (everywhere && Epoll.isAvailable()) {
      bindWildcard();
    } else {
      bound = new UdpEndpoint(shared, rejector, thread, address, everywhere);
    }
    if (everywhere) {
      scanInterfaces();
    }
  }

  /** Only Netty's transport for Linux tells where a datagram was sent, and only for IPv4. */
  private void bindWildcard() throws IOException {
    wildcardThread =
        new MultiThreadIoEventLoopGroup(
            1, new DefaultThreadFactory("sip-wildcard", true), EpollIoHandler.newFactory());
    try {
      wildcard =
          shared.bound(
              SipTransport.UDP,
              new Bootstrap()
                  .group(wildcardThread)
                  .channel(EpollDatagramChannel.class)
                  .option(ChannelOption.AUTO_READ, false)
                  .option(EpollChannelOption.SO_REUSEPORT, true)
                  .option(EpollChannelOption.IP_RECVORIGDSTADDR, true)
                  .option(
                      ChannelOption.RECVBUF_ALLOCATOR,
                      new FixedRecvByteBufAllocator(UdpEndpoint.MAX_DATAGRAM_BYTES))
                  .handler(new WildcardReader())
                  .bind(shared.address(SipTransport.UDP)));
    } catch (IOException e) {
      close();
      throw e;
    }
  }

  synchronized void open() {
    isOpen = true;
    byAddress.values().forEach(UdpEndpoint::open);
    if (bound != null) {
      bound.open();
    }
    if (wildcard != null) {
      wildcard.config().setAutoRead(true);
    }
  }

  /** For a request, which leaves from the address that faces the peer. */
  Flow flowTo(InetSocketAddress peer) throws IOException {
    return facing(peer).flowTo(peer);
  }

  private UdpEndpoint facing(InetSocketAddress peer) throws IOException {
    return bound == null ? at(shared.config().addressFacing(peer.getAddress())) : bound;
  }

  private UdpEndpoint at(InetAddress address) throws IOException {
    UdpEndpoint known = byAddress.get(address);
    return known == null ? bind(address) : known;
  }

  private synchronized UdpEndpoint bind(InetAddress address) throws IOException {
    UdpEndpoint endpoint = byAddress.get(address);
    if (endpoint == null) {
      endpoint = new UdpEndpoint(shared, rejector, thread, address, true);
      byAddress.put(address, endpoint);
      if (isOpen) {
        endpoint.open();
      }
    }
    return endpoint;
  }

  /** Null if there is no room for it, or it cannot be bound, as while it is tentative. */
  private @Nullable UdpEndpoint tryAt(InetAddress address) {
    try {
      return byAddress.size() < MAX_SOCKETS ? at(address) : byAddress.get(address);
    } catch (IOException e) {
      LOG.debug("No UDP socket for {}", address, e);
      return null;
    }
  }

  private void scanInterfaces() {
    try {
      NetworkInterface.networkInterfaces()
          .flatMap(NetworkInterface::inetAddresses)
          .forEach(this::tryAt);
    } catch (IOException e) {
      LOG.debug("Cannot list the interfaces", e);
    }
  }

  /** The other sockets close with their thread. */
  @Override
  public void close() {
    if (wildcardThread != null) {
      wildcardThread.shutdownGracefully(0, 2, TimeUnit.SECONDS).awaitUninterruptibly();
    }
  }

  /** Gives the datagram's address a socket, which gets this one and all that follow. */
  private final class WildcardReader extends SimpleChannelInboundHandler<DatagramPacket> {
    private final Semaphore room = new Semaphore(MAX_HANDED_OVER);
    private long scanned = System.nanoTime() - SCAN_INTERVAL_NANOS;

    @Override
    protected void channelRead0(ChannelHandlerContext context, DatagramPacket packet)
        throws IOException {
      InetAddress asked = packet.recipient().getAddress();
      UdpEndpoint own = asked.isAnyLocalAddress() ? null : tryAt(asked);
      if (own == null && System.nanoTime() - scanned >= SCAN_INTERVAL_NANOS) {
        scanned = System.nanoTime();
        scanInterfaces();
      }
      UdpEndpoint endpoint = own == null ? facing(packet.sender()) : own;
      if (room.tryAcquire()) {
        DatagramPacket copy = packet.replace(Unpooled.copiedBuffer(packet.content()));
        thread.execute(
            () -> {
              room.release();
              endpoint.take(copy);
            });
      }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      LOG.warn("Dropped a datagram", cause);
    }
  }
}
