package org.locsip.container.transport;

import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.timeout.WriteTimeoutHandler;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * SIP over TCP, or over TLS. A connection to an address is reused, whichever side opened it, but
 * over TLS only for a name that the peer has authenticated.
 */
final class StreamEndpoint {
  private static final int MAX_CONNECTIONS = 10_000;
  private static final int CONNECT_TIMEOUT_MILLIS = 2_000;
  private static final int MAX_UNSENT_BYTES = 32 << 20;

  /** The host is the name for which we opened a TLS connection, and otherwise null. */
  private record Key(InetSocketAddress peer, @Nullable String host) {}

  private final Map<Key, CompletableFuture<Flow>> flows = new ConcurrentHashMap<>();
  private final TcpKeepAlive keepAlive = new TcpKeepAlive();
  private final @Nullable TlsCredentials tls;
  private final SipTransport over;
  private final EndpointContext shared;
  private final UnauthenticatedConnections unauthenticated;
  private final Channel listener;

  StreamEndpoint(EndpointContext shared, @Nullable TlsCredentials tls) throws IOException {
    this.shared = shared;
    this.tls = tls;
    over = tls == null ? SipTransport.TCP : SipTransport.TLS;
    unauthenticated = new UnauthenticatedConnections(shared.limits());
    listener =
        shared.bound(
            over,
            new ServerBootstrap()
                .group(shared.threads())
                .channel(NioServerSocketChannel.class)
                .option(ChannelOption.AUTO_READ, false)
                .childHandler(
                    new ChannelInitializer<SocketChannel>() {
                      @Override
                      protected void initChannel(SocketChannel channel) {
                        accept(channel);
                      }
                    })
                .bind(shared.address(over)));
  }

  int connections() {
    return flows.size();
  }

  void open() {
    listener.config().setAutoRead(true);
  }

  @Nullable CompletableFuture<Flow> openFlowTo(InetSocketAddress peer) {
    return flows.get(new Key(peer, null));
  }

  /** The open connection to this peer, or else a new one. */
  CompletableFuture<Flow> flowTo(InetSocketAddress peer, String host) {
    Key anyName = new Key(peer, null);
    if (tls == null) {
      return flowTo(anyName);
    }
    CompletableFuture<Flow> accepted = flows.get(anyName);
    boolean proved =
        accepted != null
            && accepted.isDone()
            && !accepted.isCompletedExceptionally()
            && accepted.join() instanceof StreamFlow connection
            && connection.isAuthenticatedAs(host);
    return accepted != null && proved ? accepted : flowTo(new Key(peer, host));
  }

  private CompletableFuture<Flow> flowTo(Key key) {
    CompletableFuture<Flow> fresh = new CompletableFuture<>();
    CompletableFuture<Flow> known = flows.putIfAbsent(key, fresh);
    if (known != null) {
      return known;
    }
    if (flows.size() > MAX_CONNECTIONS) {
      fail(key, fresh, new IOException("too many connections"));
    } else {
      connect(key, fresh);
    }
    return fresh;
  }

  private void accept(SocketChannel channel) {
    if (flows.size() >= MAX_CONNECTIONS) {
      var unused = channel.close();
      return;
    }
    if (!shared.limits().trusted().test(channel.remoteAddress().getAddress())) {
      unauthenticated.add(channel);
    }
    Key key = new Key(channel.remoteAddress(), null);
    CompletableFuture<Flow> entry = new CompletableFuture<>();
    flows.put(key, entry);
    establish(channel, key, entry);
  }

  private void connect(Key key, CompletableFuture<Flow> entry) {
    ChannelFuture connecting =
        new Bootstrap()
            .group(shared.threads())
            .channel(NioSocketChannel.class)
            .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_TIMEOUT_MILLIS)
            .handler(new IdleCloser())
            .connect(key.peer(), new InetSocketAddress(shared.config().address(), 0));
    connecting.addListener(
        done -> {
          if (!done.isSuccess()) {
            fail(key, entry, done.cause());
          } else if (key.peer().equals(connecting.channel().localAddress())) {
            // The system picked the peer's unused TCP port as our own, and TCP joined the two.
            var unused = connecting.channel().close();
            fail(key, entry, new IOException("connection refused"));
          } else {
            establish(connecting.channel(), key, entry);
          }
        });
  }

  private void establish(Channel channel, Key key, CompletableFuture<Flow> entry) {
    keepAlive.enable(channel);
    channel
        .config()
        .setWriteBufferWaterMark(new WriteBufferWaterMark(MAX_UNSENT_BYTES, MAX_UNSENT_BYTES));
    channel.closeFuture().addListener(closed -> fail(key, entry, new IOException("closed")));
    // Closes the connection to a peer that does not read, whose messages we would hold for ever.
    long timeout = shared.limits().transactionNanos();
    channel.pipeline().addLast(new WriteTimeoutHandler(timeout, TimeUnit.NANOSECONDS));
    if (tls == null) {
      entry.complete(serve(channel, key, CertifiedNames.NONE));
      return;
    }
    String host = key.host();
    SslHandler ssl =
        host == null
            ? tls.asServer().newHandler(channel.alloc())
            : tls.asClient().newHandler(channel.alloc(), host, key.peer().getPort());
    channel
        .pipeline()
        .addLast(
            ssl,
            new TlsPeerVerifier(
                ssl,
                tls,
                host,
                names -> {
                  unauthenticated.remove(channel);
                  entry.complete(serve(channel, key, names));
                }));
  }

  private Flow serve(Channel channel, Key key, CertifiedNames names) {
    StreamFlow flow =
        new StreamFlow(
            shared.config(),
            over,
            key.peer(),
            names,
            channel,
            () -> unauthenticated.remove(channel));
    InboundQueue queue = shared.newQueue();
    queue.afterLastMessage(flow::notifyClosed);
    channel.pipeline().addLast(new StreamReader(flow, shared), queue);
    return flow;
  }

  private void fail(Key key, CompletableFuture<Flow> entry, Throwable cause) {
    flows.remove(key, entry);
    entry.completeExceptionally(cause);
  }
}
