package org.locsip.sip;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Set;
import org.junit.jupiter.api.Test;
import org.locsip.location.identity.UserId;
import org.locsip.policy.Watcher;

class SubscribeKeysTest {
  private static final UserId CERTIFIED = new UserId("sip:far.example");
  private static final Watcher NOBODY = new Watcher(Set.of(), true);

  private final SubscribeKeys keys =
      new SubscribeKeys(
          null,
          false,
          watcher -> watcher.identities().contains(CERTIFIED),
          watcher -> false,
          Set.of());

  @Test
  void aPeerWithACertificateGetsNoClearTextByAssertingNobody() {
    assertThat(keys.withDomain(NOBODY, new RequestOrigin("far.example")))
        .isEqualTo(new Watcher(Set.of(CERTIFIED), true));
    assertThat(keys.withDomain(NOBODY, new RequestOrigin("third.example"))).isEqualTo(NOBODY);
    assertThat(keys.withDomain(NOBODY, RequestOrigin.OWN_NETWORK)).isEqualTo(NOBODY);
  }
}
