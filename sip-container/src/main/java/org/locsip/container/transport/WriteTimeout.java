package org.locsip.container.transport;

import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.timeout.WriteTimeoutHandler;
import java.util.concurrent.TimeUnit;

/**
 * Closes the connection to a peer that does not read, whose messages we would otherwise hold for
 * ever.
 */
final class WriteTimeout extends WriteTimeoutHandler {
  WriteTimeout(TransportLimits limits) {
    super(limits.transactionNanos(), TimeUnit.NANOSECONDS);
  }

  @Override
  protected void writeTimedOut(ChannelHandlerContext context) {
    var unused = context.close();
  }
}
