package org.locsip.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.net.InetSocketAddress;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NetworkParsersTest {

  @ParameterizedTest
  @CsvSource({
    "192.0.2.53, 192.0.2.53, 53",
    "192.0.2.53:5353, 192.0.2.53, 5353",
    "2001:db8::53, 2001:db8::53, 53",
    "[2001:db8::53], 2001:db8::53, 53",
    "[2001:db8::53]:5353, 2001:db8::53, 5353"
  })
  void aNameServerIsAnAddressWithAnOptionalPort(String text, String address, int port) {
    assertThat(Parsers.nameServer(text)).isEqualTo(new InetSocketAddress(address, port));
  }

  @ParameterizedTest
  @ValueSource(strings = {"ls.example.com:5060", "192.0.2.1:0", "192.0.2", "a>;b"})
  void anythingElseIsNeitherAHostNorANameServer(String text) {
    assertThatIllegalArgumentException().isThrownBy(() -> Parsers.host(text));
    assertThatIllegalArgumentException().isThrownBy(() -> Parsers.nameServer(text));
  }
}
