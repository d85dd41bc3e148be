package org.locsip.container.transport;

import io.netty.channel.Channel;
import io.netty.channel.ChannelOption;
import io.netty.channel.socket.nio.NioChannelOption;
import java.io.IOException;
import java.net.SocketOption;
import java.nio.channels.SocketChannel;
import java.util.HashMap;
import java.util.Map;

/**
 * Finds an idle connection whose peer has vanished within a minute, where the system's default
 * takes two hours. The peer's kernel answers the probes, so unlike the CRLF ping of RFC 5626 they
 * need no support from its SIP stack.
 */
final class TcpKeepAlive {
  /** By name, since a deployment in WildFly cannot see the constants in {@code jdk.net}. */
  private static final Map<String, Integer> TIMING =
      Map.of("TCP_KEEPIDLE", 30, "TCP_KEEPINTERVAL", 10, "TCP_KEEPCOUNT", 3);

  private final Map<ChannelOption<Integer>, Integer> supported = new HashMap<>();

  @SuppressWarnings("unchecked") // The options of those names take an Integer.
  TcpKeepAlive() throws IOException {
    try (SocketChannel unconnected = SocketChannel.open()) {
      for (SocketOption<?> option : unconnected.supportedOptions()) {
        Integer value = TIMING.get(option.name());
        if (value != null) {
          supported.put(NioChannelOption.of((SocketOption<Integer>) option), value);
        }
      }
    }
  }

  void enable(Channel connection) {
    connection.config().setOption(ChannelOption.SO_KEEPALIVE, true);
    supported.forEach(connection.config()::setOption);
  }
}
