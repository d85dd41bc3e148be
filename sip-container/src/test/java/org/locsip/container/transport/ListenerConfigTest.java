package org.locsip.container.transport;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ListenerConfigTest {

  @ParameterizedTest
  @CsvSource({
    "ls.example.com, LS.Example.com., 5999, true",
    "ls.example.com, ls.example.com, -1, true",
    "ls.example.com, ls.example.com, 5070, false",
    "ls.example.com, [0:0::1], 5080, true",
    "ls.example.com, [::1], 5070, false",
    "ls.example.com, [::1], -1, false",
    "ls.example.com, pool.example.com, 1, true",
    "ls.example.com, scscf.example.com, 5999, false",
    "192.0.2.1, 192.0.2.1, 5999, true",
    "192.0.2.1, 192.0.2.1, -1, false",
    "2001:DB8:0::1, [2001:db8::1], 5999, true"
  })
  void aRouteIsOursByTheAdvertisedOrBoundAddressOrAnAlias(
      String advertised, String host, int port, boolean own) throws UnknownHostException {
    InetAddress bound = InetAddress.getByName("::1");
    ListenerConfig config =
        new ListenerConfig(
            bound,
            new ListenerConfig.Port(5080, 5999),
            null,
            advertised,
            List.of("Pool.example.com"));
    assertThat(config.isOwn(host, port, SipTransport.UDP, bound)).isEqualTo(own);
  }
}
