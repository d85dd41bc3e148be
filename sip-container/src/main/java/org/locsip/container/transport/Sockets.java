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
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** The UDP and TCP sockets on one address. They are bound at once, and read after {@link #open}. */
public final class Sockets implements MessageProcessorFactory, AutoCloseable {
  private final EventLoopGroup threads =
      new MultiThreadIoEventLoopGroup(
          Runtime.getRuntime().availableProcessors(),
          new DefaultThreadFactory("sip-io", true),
          NioIoHandler.newFactory());
  private final UdpEndpoint udp;
  private final TcpEndpoint tcp;

  public Sockets(SIPTransactionStack stack, InetSocketAddress address, int maxBodyBytes)
      throws IOException {
    try {
      udp = new UdpEndpoint(stack, address, maxBodyBytes, threads);
      tcp = new TcpEndpoint(stack, address, maxBodyBytes, threads);
    } catch (IOException e) {
      close();
      throw e;
    }
  }

  public void open() {
    udp.open();
    tcp.open();
  }

  /** A flow to the peer, connecting first if need be. The caller never waits. */
  public CompletableFuture<Flow> flowTo(Transport transport, InetSocketAddress peer) {
    return switch (transport) {
      case UDP ->
          CompletableFuture.completedFuture(
              udp.createMessageChannel(peer.getAddress(), peer.getPort()));
      case TCP -> tcp.flowTo(peer);
    };
  }

  @Override
  public MessageProcessor createMessageProcessor(
      SIPTransactionStack stack, InetAddress address, int port, String transport) {
    return transport.equalsIgnoreCase(Transport.UDP.name()) ? udp : tcp;
  }

  @Override
  public void close() {
    threads.shutdownGracefully(0, 2, TimeUnit.SECONDS).awaitUninterruptibly();
  }
}
