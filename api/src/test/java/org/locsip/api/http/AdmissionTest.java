package org.locsip.api.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.accounts.Applications;
import org.locsip.location.identity.UserId;

class AdmissionTest {
  private static final Instant NOW = Instant.parse("2030-01-31T12:00:00Z");

  @Test
  void wrongTokensAreThrottledAndTheRightOneStillPasses(@TempDir Path data) throws IOException {
    Applications applications = new Applications(data, null);
    String token = applications.add("a", new UserId("tel:+1"), List.of(), List.of(), NOW);
    Authenticator authenticator = new Authenticator(applications, () -> NOW);
    for (int i = 0; i < 10; i++) {
      assertThat(status(() -> authenticator.authenticate("::1", "Bearer x"))).isEqualTo(401);
    }

    assertThat(status(() -> authenticator.authenticate("::1", "Bearer x"))).isEqualTo(429);
    assertThat(status(() -> authenticator.authenticate("::1", "Basic !"))).isEqualTo(401);
    assertThat(authenticator.authenticate("::1", "bearer " + token).name()).isEqualTo("a");
  }

  @Test
  void theRateAllowsABurstOfOneSecond() {
    RequestQuota quota = new RequestQuota(new RequestQuota.Limits(2, 9, 9), NOW);
    quota.admit(NOW).release();
    quota.admit(NOW).release();

    assertThat(status(() -> quota.admit(NOW.plusMillis(499)))).isEqualTo(429);
    assertThat(quota.admit(NOW.plusMillis(500))).isNotNull();
  }

  @Test
  void aRequestCountsUntilItIsReleasedOnce() {
    RequestQuota quota = new RequestQuota(new RequestQuota.Limits(9, 1, 9), NOW);
    RequestQuota.Permit first = quota.admit(NOW);
    assertThat(status(() -> quota.admit(NOW))).isEqualTo(429);

    first.release();
    first.release();
    quota.admit(NOW);

    assertThat(status(() -> quota.admit(NOW))).isEqualTo(429);
  }

  @Test
  void bodiesAreLimitedSinglyAndTogether() {
    RequestQuota quota = new RequestQuota(new RequestQuota.Limits(9, 9, 100), NOW);
    RequestQuota.Permit first = quota.admit(NOW);
    RequestQuota.Permit third = quota.admit(NOW);
    first.reserve(100);
    quota.admit(NOW).reserve(100);

    assertThat(status(() -> first.reserve(101))).isEqualTo(413);
    assertThat(status(() -> third.reserve(1))).isEqualTo(429);
    first.release();
    third.reserve(100);
  }

  private static int status(ThrowingCallable request) {
    return catchThrowableOfType(Problem.class, request).status().getStatusCode();
  }
}
