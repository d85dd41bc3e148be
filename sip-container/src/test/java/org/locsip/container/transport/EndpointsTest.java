package org.locsip.container.transport;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.channel.ChannelFuture;
import io.netty.channel.embedded.EmbeddedChannel;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.channels.UnsupportedAddressTypeException;
import org.junit.jupiter.api.Test;

class EndpointsTest {

  @Test
  void aJvmWithoutIpv6IsNamedThoughItsExceptionSaysNothing() throws IOException {
    ListenerConfig listening = ListenerConfig.at(InetAddress.getByName("::1"), 5060);
    Endpoints endpoints = new Endpoints(listening, null, null, null, null, null);
    ChannelFuture refused =
        new EmbeddedChannel().newFailedFuture(new UnsupportedAddressTypeException());
    assertThatThrownBy(() -> endpoints.bound(Transport.UDP, refused))
        .hasMessageContainingAll("UDP port 5060", "java.net.preferIPv4Stack");
  }
}
