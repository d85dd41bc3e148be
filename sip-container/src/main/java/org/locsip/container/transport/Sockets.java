package org.locsip.container.transport;

import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.locsip.loadcontrol.OverloadControl;

/** The sockets on one address. They are bound at once, and read after {@link #open}. */
public final class Sockets implements AutoCloseable {
  private final EventLoopGroup threads =
      new MultiThreadIoEventLoopGroup(
          Runtime.getRuntime().availableProcessors(),
          new DefaultThreadFactory("sip-io", true),
          NioIoHandler.newFactory());
  private final OverloadRejector rejector = new OverloadRejector();
  private final UdpSockets udp;
  private final Map<SipTransport, StreamEndpoint> streams = new EnumMap<>(SipTransport.class);
  private final AtomicLong backlogBytes = new AtomicLong();

  public Sockets(
      ListenerConfig config,
      TransportLimits limits,
      MessageReceiver receiver,
      Consumer<InboundMessage> responses,
      OverloadControl overload)
      throws IOException {
    EndpointContext shared =
        new EndpointContext(config, limits, receiver, responses, overload, threads, backlogBytes);
    try {
      udp = new UdpSockets(shared, rejector);
    } catch (IOException e) {
      stopThreads();
      throw e;
    }
    try {
      streams.put(SipTransport.TCP, new StreamEndpoint(shared, null));
      if (config.tls() != null) {
        streams.put(SipTransport.TLS, new StreamEndpoint(shared, config.tls().credentials()));
      }
    } catch (IOException e) {
      close();
      throw e;
    }
  }

  public void open() {
    udp.open();
    streams.values().forEach(StreamEndpoint::open);
  }

  /**
   * A flow to the peer, connecting first if need be. The caller never waits.
   *
   * @param host the name that the peer must prove over TLS
   */
  public CompletableFuture<Flow> flowTo(
      SipTransport transport, InetSocketAddress peer, String host) {
    if (isClosing()) {
      return new CompletableFuture<>();
    }
    if (transport == SipTransport.UDP) {
      try {
        return CompletableFuture.completedFuture(udp.flowTo(peer));
      } catch (IOException | CompletionException noRoute) {
        return CompletableFuture.failedFuture(noRoute);
      }
    }
    StreamEndpoint endpoint = streams.get(transport);
    return endpoint == null
        ? CompletableFuture.failedFuture(new IOException("TLS is off"))
        : endpoint.flowTo(peer, host);
  }

  /** The connection that is open to this peer. It fails if there is none. */
  public CompletableFuture<Flow> openFlowTo(SipTransport transport, InetSocketAddress peer) {
    StreamEndpoint endpoint = streams.get(transport);
    CompletableFuture<Flow> open = endpoint == null ? null : endpoint.openFlowTo(peer);
    return open == null ? CompletableFuture.failedFuture(new IOException("closed")) : open;
  }

  public boolean isClosing() {
    return threads.isShuttingDown();
  }

  /** Those that are open or being opened. */
  public int connections(SipTransport transport) {
    StreamEndpoint endpoint = streams.get(transport);
    return endpoint == null ? 0 : endpoint.connections();
  }

  /** The heap taken by messages that have been read and wait to be served. */
  public long backlogBytes() {
    return backlogBytes.get();
  }

  @Override
  public void close() {
    udp.close();
    stopThreads();
  }

  private void stopThreads() {
    threads.shutdownGracefully(0, 2, TimeUnit.SECONDS).awaitUninterruptibly();
    rejector.close();
  }
}
