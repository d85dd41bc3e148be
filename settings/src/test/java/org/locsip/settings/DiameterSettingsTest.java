package org.locsip.settings;

import static java.net.InetSocketAddress.createUnresolved;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.smallrye.config.SmallRyeConfigBuilder;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DiameterSettingsTest {

  @Test
  void peersKeepTheirOrderAndAreNotLookedUp() {
    Settings settings =
        settings(Map.of("locsip.bsf.peers", "b.example.com, 192.0.2.1:3869,[2001:db8::1]:1"));

    assertThat(settings.get(DiameterSettings.BSF_PEERS))
        .map(DiameterSettings.Peer::address)
        .containsExactly(
            createUnresolved("b.example.com", 3868),
            createUnresolved("192.0.2.1", 3869),
            createUnresolved("[2001:db8::1]", 1));
  }

  @ParameterizedTest
  @CsvSource({
    "charging.peers, aaa://cdf.example.com:3868",
    "charging.peers, cdf.example.com:",
    "charging.peers, cdf.example.com:65536",
    "bsf.peers, 2001:db8::1",
    "diameter.host, ls.example.com:3868",
    "diameter.realm, example..com",
    "charging.window, 257"
  })
  void aRefusalNamesTheSetting(String name, String value) {
    assertThatExceptionOfType(BadSettingException.class)
        .isThrownBy(() -> settings(Map.of("locsip." + name, value)))
        .withMessageMatching("(?i)LOCSIP_" + name + " is .*: expected .*");
  }

  @Test
  void aPeerWithTlsHasItsOwnPortAndNeedsTheFiles() {
    Settings settings = settings(Map.of("locsip.bsf.peers", "aaas://a,aaas://192.0.2.1:5658"));

    assertThat(settings.get(DiameterSettings.BSF_PEERS))
        .containsExactly(
            new DiameterSettings.Peer(createUnresolved("a", 5868), true),
            new DiameterSettings.Peer(createUnresolved("192.0.2.1", 5658), true));
    assertThatExceptionOfType(BadSettingException.class)
        .isThrownBy(() -> DiameterSettings.tlsFile(settings, DiameterSettings.TLS_KEY))
        .withMessageStartingWith("LOCSIP_DIAMETER_TLS_KEY is not set");
  }

  @ParameterizedTest
  @CsvSource({"192.0.2.1", "[2001:db8::1]:1", "'127.0.0.1,192.0.2.1:1'"})
  void aPlainBsfOffLoopbackIsRefused(String peers) {
    Settings settings = settings(Map.of("locsip.bsf.peers", peers));

    assertThatExceptionOfType(BadSettingException.class)
        .isThrownBy(() -> DiameterSettings.safeWithoutTls(settings))
        .withMessageContainingAll("LOCSIP_BSF_PEERS", "aaas://", "LOCSIP_BSF_TUNNELED");
  }

  @Test
  void onlyLoopbackAndTunneledAddressesAreSafeWithoutTls() {
    String peers = "127.0.0.1, [::1], 192.0.2.1, aaas://198.51.100.1, bsf.example.com";
    var safe =
        DiameterSettings.safeWithoutTls(
            settings(Map.of("locsip.bsf.peers", peers, "locsip.bsf.tunneled", "192.0.2.0/24")));

    assertThat(safe)
        .accepts(Parsers.address("127.0.0.1"), Parsers.address("192.0.2.9"))
        .rejects(Parsers.address("198.51.100.1"));
  }

  @Test
  void recordsGoOneWayOnly() {
    Settings both = settings(Map.of("locsip.charging.peers", "a", "locsip.charging.folder", "b"));

    assertThatExceptionOfType(BadSettingException.class)
        .isThrownBy(() -> DiameterSettings.chargingFolder(both))
        .withMessageContainingAll("LOCSIP_CHARGING_FOLDER", "LOCSIP_CHARGING_PEERS");
  }

  private static Settings settings(Map<String, String> values) {
    return new Settings(new SmallRyeConfigBuilder().withDefaultValues(values).build());
  }
}
