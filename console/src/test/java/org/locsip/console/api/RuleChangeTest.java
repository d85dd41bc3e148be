package org.locsip.console.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import java.util.List;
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

  @Test
  void hoursAreReadAndNeverIgnored() {
    assertThat(change("{'sees':'exact','during':'mon-fri 7-18 UTC'}").schedule())
        .hasToString("Mon-Fri 07:00-18:00 UTC");
    for (String body :
        List.of("{'sees':'exact','during':''}", "{'sees':'blocked','during':'7-18 UTC'}")) {
      assertThatExceptionOfType(ApiException.class)
          .isThrownBy(() -> change(body).schedule())
          .matches(refusal -> refusal.status == 400);
    }
  }

  private static Grant grant(String body) {
    return change(body).grant();
  }

  private static RuleChange change(String body) {
    return ModelJson.GSON.fromJson(body.replace('\'', '"'), RuleChange.class);
  }
}
