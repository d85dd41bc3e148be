package org.locsip.container.transport;

import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.timeout.IdleStateEvent;
import io.netty.handler.timeout.IdleStateHandler;
import java.util.concurrent.TimeUnit;

/**
 * Closes a connection that we opened once it has been idle for long. One that a peer opened stays,
 * since it may be the only way to reach that peer.
 */
final class IdleCloser extends IdleStateHandler {
  IdleCloser() {
    super(0, 0, 10, TimeUnit.MINUTES);
  }

  @Override
  protected void channelIdle(ChannelHandlerContext context, IdleStateEvent event) {
    var unused = context.close();
  }
}
