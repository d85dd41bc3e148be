package org.locsip.container.transport;

import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import java.net.InetSocketAddress;
import java.util.concurrent.Executor;

/** A flow over TCP or TLS. */
final class Connection extends Flow {
  private final Channel channel;

  Connection(
      Listening listening,
      Transport transport,
      InetSocketAddress peer,
      CertifiedNames names,
      Channel channel) {
    super(listening, transport, peer, names);
    this.channel = channel;
  }

  @Override
  public boolean write(byte[] message) {
    var unused = channel.writeAndFlush(Unpooled.wrappedBuffer(message));
    return channel.isActive();
  }

  @Override
  public Executor thread() {
    return channel.eventLoop();
  }
}
