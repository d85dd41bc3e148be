package org.locsip.container.transport;

import gov.nist.javax.sip.stack.SIPTransactionStack;
import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** SIP over TCP. A connection to an address is reused, whichever side opened it. */
final class TcpEndpoint extends Endpoint {
  private static final int MAX_CONNECTIONS = 10_000;
  private static final int CONNECT_TIMEOUT_MILLIS = 2_000;
  private static final int MAX_UNSENT_BYTES = 32 << 20;

  private final Map<InetSocketAddress, CompletableFuture<Flow>> flows = new ConcurrentHashMap<>();
  private final EventLoopGroup threads;
  private final Channel listener;

  TcpEndpoint(
      SIPTransactionStack stack, InetSocketAddress at, int maxBodyBytes, EventLoopGroup threads)
      throws IOException {
    super(stack, at, Transport.TCP, maxBodyBytes);
    this.threads = threads;
    listener =
        bound(
            new ServerBootstrap()
                .group(threads)
                .channel(NioServerSocketChannel.class)
                .option(ChannelOption.AUTO_READ, false)
                .childHandler(
                    new ChannelInitializer<SocketChannel>() {
                      @Override
                      protected void initChannel(SocketChannel channel) {
                        accept(channel);
                      }
                    })
                .bind(at));
  }

  @Override
  void open() {
    listener.config().setAutoRead(true);
  }

  /** The open connection to this peer, or else a new one. */
  CompletableFuture<Flow> flowTo(InetSocketAddress peer) {
    CompletableFuture<Flow> fresh = new CompletableFuture<>();
    CompletableFuture<Flow> known = flows.putIfAbsent(peer, fresh);
    if (known != null) {
      return known;
    }
    if (flows.size() > MAX_CONNECTIONS) {
      fail(peer, fresh, new IOException("too many TCP connections"));
    } else {
      connect(peer, fresh);
    }
    return fresh;
  }

  /** A response goes back on its request's connection, so the stack never needs a new one. */
  @Override
  public Flow createMessageChannel(InetAddress host, int port) throws IOException {
    throw new IOException("the stack does not open TCP connections");
  }

  private void accept(SocketChannel channel) {
    if (flows.size() >= MAX_CONNECTIONS) {
      var unused = channel.close();
      return;
    }
    CompletableFuture<Flow> entry = new CompletableFuture<>();
    flows.put(channel.remoteAddress(), entry);
    entry.complete(serve(channel, channel.remoteAddress(), entry));
  }

  private void connect(InetSocketAddress peer, CompletableFuture<Flow> entry) {
    ChannelFuture connecting =
        new Bootstrap()
            .group(threads)
            .channel(NioSocketChannel.class)
            .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_TIMEOUT_MILLIS)
            .handler(new IdleCloser())
            .connect(peer, new InetSocketAddress(getIpAddress(), 0));
    connecting.addListener(
        done -> {
          if (!done.isSuccess()) {
            fail(peer, entry, done.cause());
          } else if (peer.equals(connecting.channel().localAddress())) {
            // The system picked the peer's unused TCP port as our own, and TCP joined the two.
            var unused = connecting.channel().close();
            fail(peer, entry, new IOException("connection refused"));
          } else {
            entry.complete(serve(connecting.channel(), peer, entry));
          }
        });
  }

  private void fail(InetSocketAddress peer, CompletableFuture<Flow> entry, Throwable cause) {
    flows.remove(peer, entry);
    entry.completeExceptionally(cause);
  }

  private Flow serve(Channel channel, InetSocketAddress peer, CompletableFuture<Flow> entry) {
    Flow flow = new Flow(this, channel, peer);
    channel.config().setOption(ChannelOption.SO_KEEPALIVE, true);
    channel
        .config()
        .setWriteBufferWaterMark(new WriteBufferWaterMark(MAX_UNSENT_BYTES, MAX_UNSENT_BYTES));
    channel.pipeline().addLast(new StreamReader(flow, maxBodyBytes));
    channel.closeFuture().addListener(closed -> flows.remove(peer, entry));
    return flow;
  }
}
