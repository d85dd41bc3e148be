package org.locsip.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.smallrye.config.SmallRyeConfigBuilder;
import org.assertj.core.util.Throwables;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PasswordsInUrlsTest {

  @ParameterizedTest
  @CsvSource({
    "xdms.jdbc.url, jdbc:postgres://db.example.com/locsip?password=sesame",
    "xdms.jdbc.url, postgresql://locsip:sesame@db.example.com/locsip",
    "xdms.jdbc.url, jdbc:postgresql://locsip:sesame@db.example.com/locsip",
    "xdms.jdbc.url, jdbc:postgresql://db.example.com/locsip;password=sesame",
    "xdms.jdbc.url, jdbc:postgresql://db.example.com?password=sesame",
    "xdms.jdbc.url, jdbc:postgresql://db.example.com:port/locsip?password=sesame",
    "xcap.root, https://locsip:sesame@xdms.example.com/xcap-root",
    "xcap.root, https://locsip:sesame%@xdms.example.com/xcap-root",
    "xcap.public.root, htps://locsip:sesame@xdms.example.com/xcap-root",
    "allowed.urls, 'https://example.com/a/,https://locsip:sesame@example.com/b/'"
  })
  void aRefusalNamesTheSettingAndNotThePassword(String name, String url) {
    assertThatExceptionOfType(BadSettingException.class)
        .isThrownBy(() -> settings(name, url))
        .withMessageMatching("(?i)LOCSIP_" + name + " is wrong: expected .*")
        .satisfies(
            refusal -> assertThat(Throwables.getStackTrace(refusal)).doesNotContain("sesame"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "jdbc:postgresql:locsip",
        "jdbc:postgresql://db.example.com/",
        "jdbc:postgresql://[2001:db8::1]:5432,db_2:5433/locsip",
        "jdbc:postgresql://db.example.com/locsip?user=locsip@example.com&sslrootcert=/etc/ca.pem"
      })
  void theDriversOwnFormsAreTaken(String url) {
    assertThat(settings("xdms.jdbc.url", url).get(Settings.XDMS_JDBC_URL)).contains(url);
  }

  private static Settings settings(String name, String value) {
    return new Settings(
        new SmallRyeConfigBuilder().withDefaultValue("locsip." + name, value).build());
  }
}
