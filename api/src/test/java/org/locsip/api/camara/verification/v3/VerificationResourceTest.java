package org.locsip.api.camara.verification.v3;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VerificationResourceTest {
  @ParameterizedTest
  @CsvSource({"0,FALSE,", "0.0001,PARTIAL,1", "0.5,PARTIAL,50", "0.9999,PARTIAL,99", "1,TRUE,"})
  void onlyWhollyInsideIsTrueAndOnlyNoOverlapIsFalse(double share, String result, Integer rate) {
    JsonObject verdict = VerificationResource.verdict(share);

    assertThat(verdict.get("verificationResult").getAsString()).isEqualTo(result);
    assertThat(verdict.has("matchRate") ? (Integer) verdict.get("matchRate").getAsInt() : null)
        .isEqualTo(rate);
  }
}
