package org.locsip.container.transport;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.channel.ChannelFuture;
import io.netty.channel.embedded.EmbeddedChannel;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.channels.UnsupportedAddressTypeException;
import java.util.List;
import org.junit.jupiter.api.Test;

class EndpointContextTest {

  @Test
  void aJvmWithoutIpv6IsNamedThoughItsExceptionSaysNothing() throws IOException {
    ListenerConfig config =
        new ListenerConfig(
            InetAddress.getByName("::1"),
            new ListenerConfig.Port(5060, 5060),
            null,
            null,
            List.of());
    EndpointContext endpoints = new EndpointContext(config, null, null, null, null, null, null);
    ChannelFuture refused =
        new EmbeddedChannel().newFailedFuture(new UnsupportedAddressTypeException());
    assertThatThrownBy(() -> endpoints.bound(SipTransport.UDP, refused))
        .hasMessageContainingAll("UDP port 5060", "java.net.preferIPv4Stack");
  }
}
