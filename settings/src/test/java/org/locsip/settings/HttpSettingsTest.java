package org.locsip.settings;

import static org.assertj.core.api.Assertions.assertThat;

import io.smallrye.config.PropertiesConfigSource;
import io.smallrye.config.SmallRyeConfigBuilder;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HttpSettingsTest {

  @ParameterizedTest
  @CsvSource({
    "192.0.2.1, '', http://127.0.0.1:8080/health",
    "0.0.0.0, '', http://127.0.0.1:8080/health",
    "127.0.0.1, 0.0.0.0, http://127.0.0.1:8080/health",
    "127.0.0.1, 192.0.2.1, http://192.0.2.1:8080/health",
    "127.0.0.1, ::1, http://[0:0:0:0:0:0:0:1]:8080/health"
  })
  void localProgramsFollowTheHttpAddressAlone(String bind, String httpBind, String url) {
    Settings settings = settings(Map.of("locsip.bind", bind, "locsip.http.bind", httpBind));
    assertThat(settings.localUrl("/health")).hasToString(url);
  }

  private static Settings settings(Map<String, String> values) {
    return new Settings(
        new SmallRyeConfigBuilder()
            .withSources(new PropertiesConfigSource(values, "test", 100))
            .build());
  }
}
