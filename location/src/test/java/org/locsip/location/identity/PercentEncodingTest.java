package org.locsip.location.identity;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PercentEncodingTest {
  @ParameterizedTest
  @CsvSource({"tel:+1,tel:+1", "a/b c,a%2Fb%20c", "%41,%2541", "Zoë,Zo%C3%AB"})
  void aSegmentSurvivesTheRoundTrip(String plain, String encoded) {
    assertThat(PercentEncoding.encode(plain)).isEqualTo(encoded);
    assertThat(PercentEncoding.decode(encoded)).contains(plain);
  }

  @ParameterizedTest
  @CsvSource({"100%,100%", "%4,%4", "%zz%41,%zzA", "%FF,\uFFFD"})
  void onlyLenientDecodingTakesABrokenEscape(String encoded, String lenient) {
    assertThat(PercentEncoding.decode(encoded)).isEmpty();
    assertThat(PercentEncoding.decodeLeniently(encoded)).isEqualTo(lenient);
  }

  @Test
  void repairingAUriKeepsItsEscapes() {
    assertThat(PercentEncoding.encodeIllegal("/a[@b=\"c d\"]%2F%?x"))
        .isEqualTo("/a%5B@b=%22c%20d%22%5D%2F%25?x");
  }
}
