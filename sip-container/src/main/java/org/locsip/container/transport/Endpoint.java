package org.locsip.container.transport;

import gov.nist.core.HostPort;
import gov.nist.javax.sip.stack.MessageChannel;
import gov.nist.javax.sip.stack.MessageProcessor;
import gov.nist.javax.sip.stack.SIPTransactionStack;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import java.io.IOException;

/** One listening socket, in the form that the stack asks for. */
abstract class Endpoint extends MessageProcessor {
  final Listening listening;
  final Transport over;
  final int maxBodyBytes;

  Endpoint(SIPTransactionStack stack, Listening listening, Transport over, int maxBodyBytes) {
    super(listening.address(), listening.port(over).bound(), over.name(), stack);
    this.listening = listening;
    this.over = over;
    this.maxBodyBytes = maxBodyBytes;
  }

  /** Begins to read. */
  abstract void open();

  final Channel bound(ChannelFuture binding) throws IOException {
    if (!binding.awaitUninterruptibly().isSuccess()) {
      throw new IOException(
          "cannot listen for SIP on %s port %d: %s"
              .formatted(getTransport(), getPort(), binding.cause().getMessage()),
          binding.cause());
    }
    return binding.channel();
  }

  @Override
  public final MessageChannel createMessageChannel(HostPort peer) throws IOException {
    return createMessageChannel(peer.getInetAddress(), peer.getPort());
  }

  /** The stack calls this before it has a listener, which is too early to read. */
  @Override
  public final void start() {}

  /** The sockets close with their threads, in {@link Sockets#close}. */
  @Override
  public final void stop() {}

  @Override
  public final SIPTransactionStack getSIPStack() {
    return sipStack;
  }

  @Override
  public final int getDefaultTargetPort() {
    return over.defaultPort();
  }

  @Override
  public final boolean isSecure() {
    return over == Transport.TLS;
  }

  @Override
  public final int getMaximumMessageSize() {
    return Integer.MAX_VALUE;
  }

  @Override
  public final boolean inUse() {
    return false;
  }
}
