package org.locsip.container.transport;

import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.EventLoopGroup;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.channels.UnsupportedAddressTypeException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.locsip.loadcontrol.OverloadControl;

/**
 * What the sockets have in common.
 *
 * @param backlogBytes of the messages that have been read and not yet served
 */
record EndpointContext(
    ListenerConfig config,
    TransportLimits limits,
    MessageReceiver receiver,
    Consumer<InboundMessage> responses,
    OverloadControl overload,
    EventLoopGroup threads,
    AtomicLong backlogBytes) {

  InetSocketAddress address(SipTransport transport) {
    return new InetSocketAddress(config.address(), config.port(transport).bound());
  }

  InboundQueue newQueue() {
    return new InboundQueue(receiver, responses, overload, backlogBytes);
  }

  Channel bound(SipTransport transport, ChannelFuture binding) throws IOException {
    if (!binding.awaitUninterruptibly().isSuccess()) {
      throw cannotListen(transport, binding.cause());
    }
    return binding.channel();
  }

  IOException cannotListen(SipTransport transport, Throwable cause) {
    String reason =
        cause instanceof UnsupportedAddressTypeException
            ? "this JVM has no IPv6; is java.net.preferIPv4Stack set?"
            : cause.getMessage();
    return new IOException(
        "cannot listen for SIP on %s port %d: %s"
            .formatted(transport, address(transport).getPort(), reason),
        cause);
  }
}
