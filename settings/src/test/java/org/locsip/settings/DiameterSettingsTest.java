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
