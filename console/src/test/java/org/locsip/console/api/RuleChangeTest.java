package org.locsip.console.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.policy.CivicLevel;
import org.locsip.policy.Grant;
import org.locsip.policy.UsageChanges;

class RuleChangeTest {

  @Test
  void theThreeChoices() {
    assertThat(grant("{'sees':'exact'}")).isEqualTo(Grant.UNRESTRICTED);
    assertThat(grant("{'sees':'blocked'}")).isNull();
    assertThat(grant("{'sees':'less','radius':500,'civic':'city'}"))
        .isEqualTo(new Grant(false, CivicLevel.CITY, 500, UsageChanges.NONE));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{}",
        "{'radius':500}",
        "{'sees':'less','raduis':500}",
        "{'sees':'less','radius':0}",
        "{'sees':'less','civic':'street'}",
        "{'sees':'exact','radius':500}"
      })
  void aMistakeGrantsNothing(String body) {
    assertThatExceptionOfType(ApiException.class)
        .isThrownBy(() -> grant(body))
        .matches(refusal -> refusal.status == 400);
  }

  private static Grant grant(String body) {
    return ModelJson.GSON.fromJson(body.replace('\'', '"'), RuleChange.class).grant();
  }
}
