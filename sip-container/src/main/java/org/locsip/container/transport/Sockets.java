package org.locsip.container.transport;

import gov.nist.javax.sip.stack.MessageProcessor;
import gov.nist.javax.sip.stack.MessageProcessorFactory;
import gov.nist.javax.sip.stack.SIPTransactionStack;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The sockets on one address. They are bound at once, and read after {@link #open}. */
public final class Sockets implements MessageProcessorFactory, AutoCloseable {
  private final EventLoopGroup threads =
      new MultiThreadIoEventLoopGroup(
          Runtime.getRuntime().availableProcessors(),
          new DefaultThreadFactory("sip-io", true),
          NioIoHandler.newFactory());
  private final UdpEndpoint udp;
  private final StreamEndpoint tcp;
  private final @Nullable StreamEndpoint tls;

  public Sockets(SIPTransactionStack stack, Listening listening, int maxBodyBytes)
      throws IOException {
    try {
      udp = new UdpEndpoint(stack, listening, maxBodyBytes, threads);
      tcp = new StreamEndpoint(stack, listening, null, maxBodyBytes, threads);
      tls =
          listening.tls() == null
              ? null
              : new StreamEndpoint(
                  stack, listening, listening.tls().credentials(), maxBodyBytes, threads);
    } catch (IOException e) {
      close();
      throw e;
    }
  }

  public void open() {
    udp.open();
    tcp.open();
    if (tls != null) {
      tls.open();
    }
  }

  /**
   * A flow to the peer, connecting first if need be. The caller never waits.
   *
   * @param host the name that the peer must prove over TLS
   */
  public CompletableFuture<Flow> flowTo(Transport transport, InetSocketAddress peer, String host) {
    if (isClosing()) {
      return new CompletableFuture<>();
    }
    return switch (transport) {
      case UDP ->
          CompletableFuture.completedFuture(
              udp.createMessageChannel(peer.getAddress(), peer.getPort()));
      case TCP -> tcp.flowTo(peer, host);
      case TLS ->
          tls == null
              ? CompletableFuture.failedFuture(new IOException("TLS is off"))
              : tls.flowTo(peer, host);
    };
  }

  public boolean isClosing() {
    return threads.isShuttingDown();
  }

  @Override
  public MessageProcessor createMessageProcessor(
      SIPTransactionStack stack, InetAddress address, int port, String transport) {
    return switch (Transport.valueOf(transport.toUpperCase(Locale.ROOT))) {
      case UDP -> udp;
      case TCP -> tcp;
      case TLS -> Objects.requireNonNull(tls);
    };
  }

  @Override
  public void close() {
    threads.shutdownGracefully(0, 2, TimeUnit.SECONDS).awaitUninterruptibly();
  }
}
