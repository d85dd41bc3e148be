package org.locsip.loadcontrol;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class OverloadControlTest {
  private static final long MILLISECOND = 1_000_000;

  private final OverloadControl control = new OverloadControl(0);

  @Test
  void longQueuesAloneDoNotStartOverloadMode() {
    for (int now = 0; now < 5_000; now++) {
      assertThat(refusesAt(now)).isFalse();
    }
  }

  @Test
  void overloadModeLastsWhileQueuesAreLongAndEndsASecondLater() {
    assertThat(control.longQueueRefuses(true, 0)).isTrue();
    for (int now = 0; now <= 10_000; now += 20) {
      assertThat(refusesAt(now)).isTrue();
    }
    assertThat(refusesAt(11_000)).isFalse();
  }

  @Test
  void burstsDoNotKeepItUpHoweverLarge() {
    control.longQueueRefuses(true, 0);
    for (int burst = 0; burst < 2_000; burst += 200) {
      for (int i = 0; i < 5_000; i++) {
        refusesAt(burst + i / 250);
      }
    }
    assertThat(refusesAt(2_000)).isFalse();
  }

  private boolean refusesAt(long millis) {
    return control.longQueueRefuses(false, millis * MILLISECOND);
  }
}
