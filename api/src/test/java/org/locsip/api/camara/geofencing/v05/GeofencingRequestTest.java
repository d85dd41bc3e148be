package org.locsip.api.camara.geofencing.v05;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.enablers.webhook.GeofencingSubscription;
import org.locsip.location.geodesy.Region;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.notifier.model.FeedSettings;

class GeofencingRequestTest {
  private static final Instant NOW = Instant.parse("2030-01-01T00:00:00Z");

  @ParameterizedTest
  @CsvSource({
    "2030-01-02T00:00:00Z, 2030-01-03T00:00:00Z, 2030-01-02T00:00:00Z, false",
    "2030-01-03T00:00:00Z, 2030-01-02T01:00:00+01:00, 2030-01-01T23:59:30Z, true",
    "2030-01-03T00:00:00Z, 2030-01-01T00:00:10Z, 2030-01-01T00:00:05Z, true",
    "9999-01-01T00:00:00Z, 9999-12-31T23:59:59Z, , false"
  })
  void itEndsAtItsExpiryOrJustBeforeItsSinksToken(
      String expires, String tokenExpires, Instant end, boolean byToken)
      throws InvalidDocumentException {
    GeofencingRequest request = read(expires, tokenExpires, "{}");
    FeedSettings settings = request.settings(new UserId("tel:+1"), Region.of(request.area()), null);

    assertThat(settings.expires()).isEqualTo(end);
    assertThat(GeofencingSubscription.of(settings).endsWithToken()).isEqualTo(byToken);
    assertThat(settings.description()).doesNotContain("sesame");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'Host': 'a'}",
        "{'authorization': 'a'}",
        "{'Content-Length': '1'}",
        "{'a b': 'c'}",
        "{'a': 'b\\r\\nc'}",
        "{'a': 1}"
      })
  void aHeaderCannotChangeHowThePostIsRead(String headers) {
    assertThatThrownBy(() -> read("2031-01-01T00:00:00Z", "2031-01-01T00:00:00Z", headers))
        .hasMessageStartingWith("protocolSettings.headers.");
  }

  private static GeofencingRequest read(String expires, String tokenExpires, String headers)
      throws InvalidDocumentException {
    String body =
        """
        {'protocol': 'HTTP', 'sink': 'https://shop.example/hook', 'types': ['%s'],
         'protocolSettings': {'headers': %s},
         'sinkCredential': {'credentialType': 'ACCESSTOKEN', 'accessTokenType': 'bearer',
                            'accessToken': 'sesame', 'accessTokenExpiresUtc': '%s'},
         'config': {'subscriptionExpireTime': '%s', 'subscriptionDetail': {'area':
           {'areaType': 'CIRCLE', 'center': {'latitude': 1, 'longitude': 2}, 'radius': 300}}}}"""
            .formatted(GeofencingRequest.LEFT, headers, tokenExpires, expires);
    return GeofencingRequest.read(body.replace('\'', '"').getBytes(UTF_8), NOW);
  }
}
