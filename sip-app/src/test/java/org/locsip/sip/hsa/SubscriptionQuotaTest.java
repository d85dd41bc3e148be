package org.locsip.sip.hsa;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.locsip.location.identity.UserId;
import org.locsip.sip.message.SipRefusal;

class SubscriptionQuotaTest {
  private static final UserId BOB = new UserId("sip:bob@example.com");
  private static final UserId CAROL = new UserId("sip:carol@example.com");
  private static final Duration HOUR = Duration.ofHours(1);

  private Instant now = Instant.parse("2026-01-01T00:00:00Z");
  private final SubscriptionQuota places = new SubscriptionQuota(() -> now, 1, 3);

  @Test
  void aSlotIsOneUsersUntilItExpires() throws SipRefusal {
    subscribe("a", HOUR);
    places.reserve("c", CAROL);
    now = now.plus(HOUR).minusMillis(1);
    assertFull();
    now = now.plusMillis(1);
    places.reserve("b", BOB);
  }

  @Test
  void aRefreshMovesTheExpiry() throws SipRefusal {
    subscribe("a", HOUR);
    places.refreshed("a", "n", HOUR.multipliedBy(2), null);
    now = now.plus(HOUR);
    assertFull();
    places.refreshed("a", "n", Duration.ZERO, null);
    places.reserve("b", BOB);
  }

  @Test
  void anUnansweredRequestHoldsItsSlotForAWhile() throws SipRefusal {
    places.reserve("a", BOB);
    assertFull();
    now = now.plusSeconds(64);
    places.reserve("b", BOB);
  }

  @Test
  void aFinalNotifyMayOvertakeTheAnswer() throws SipRefusal {
    places.reserve("a", BOB);
    places.ended("a", "n");
    places.answered("a", "n", HOUR);
    places.reserve("b", BOB);
    assertFull();
  }

  @Test
  void reusingACallIdWinsNoSlot() throws SipRefusal {
    places.reserve("a", BOB);
    places.ended("a", "earlier");
    places.answered("a", "n", HOUR);
    assertThat(refusal("a").status()).isEqualTo(482);
    places.ended("a", "earlier");
    places.refreshed("a", "earlier", Duration.ZERO, BOB);
    assertFull();
  }

  @Test
  void aRefreshBringsBackASlotThatARestartLost() {
    places.refreshed("a", "n", HOUR, BOB);
    assertFull();
  }

  @Test
  void theRateAllowsAMinutesWorthAtOnceAndThenAnEvenPace() throws SipRefusal {
    for (int i = 0; i < 3; i++) {
      subscribe("fetch", Duration.ZERO);
    }
    assertThat(refusal("a")).hasMessageContaining("3 new subscriptions a minute");
    assertThat(refusal("a").headers()).containsEntry("Retry-After", "20");
    places.reserve("c", CAROL);
    now = now.plusMillis(19_999);
    assertThat(refusal("a").headers()).containsEntry("Retry-After", "1");
    now = now.plusMillis(1);
    subscribe("fetch", Duration.ZERO);
    assertThat(refusal("a").status()).isEqualTo(486);
  }

  private void subscribe(String key, Duration lifetime) throws SipRefusal {
    places.reserve(key, BOB);
    places.answered(key, "n", lifetime);
  }

  private void assertFull() {
    assertThat(refusal("another")).hasMessageContaining("limit of 1 subscriptions");
  }

  private SipRefusal refusal(String key) {
    return catchThrowableOfType(SipRefusal.class, () -> places.reserve(key, BOB));
  }
}
