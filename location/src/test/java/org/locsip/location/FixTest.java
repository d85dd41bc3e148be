package org.locsip.location;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.locsip.location.UsageRules.Retention;

class FixTest {
  private static final Instant NOW = Instant.parse("2030-01-01T12:00:00Z");
  private static final Retention SOON = new Retention.Until(NOW.plusSeconds(60));

  private static Fix fix(String city, Boolean retransmission, Retention retention) {
    CivicAddress address = CivicAddress.of(Map.of("A3", city));
    UsageRules rules = new UsageRules(retransmission, retention, null, null);
    return new Fix(NOW, null, null, address, null, rules, Provenance.NONE);
  }

  private static Retention minutes(int count) {
    return new Retention.For(Duration.ofMinutes(count));
  }

  @Test
  void aLaterTimestampAndRetentionDateSayNothingNew() {
    Fix later = fix("Oslo", true, new Retention.Until(NOW.plusSeconds(70))).at(NOW.plusSeconds(10));

    assertThat(fix("Oslo", true, SOON).saysTheSameAs(later)).isTrue();
  }

  @Test
  void anythingElseDoes() {
    assertThat(
            Stream.of(
                fix("Bergen", true, SOON),
                fix("Oslo", false, SOON),
                fix("Oslo", true, null),
                fix("Oslo", true, minutes(1))))
        .noneMatch(fix("Oslo", true, SOON)::saysTheSameAs);
    assertThat(fix("Oslo", true, minutes(1)).saysTheSameAs(fix("Oslo", true, minutes(2))))
        .isFalse();
  }
}
