package org.locsip.console.api;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.locsip.location.identity.UserId;

class ConsoleAuditTest {
  private static final UserId ALICE = new UserId("sip:alice@example.com");
  private static final Operator ADMIN = new Operator("admin", "192.0.2.1");

  private Instant now = Instant.EPOCH;
  private final List<String> lines = new ArrayList<>();
  private final ConsoleAudit audit = new ConsoleAudit(lines::add, () -> now);

  @Test
  void aLiveMapLeavesOneLineInFiveMinutes() {
    for (int second = 0; second < 11 * 60; second++) {
      audit.viewed(ADMIN, ALICE);
      now = now.plusSeconds(1);
    }
    assertThat(lines)
        .hasSize(3)
        .containsOnly("viewed target=sip:alice@example.com operator=admin from=192.0.2.1");
  }

  @Test
  void anotherOperatorAddressOrTargetIsAnotherLook() {
    audit.viewed(ADMIN, ALICE);
    audit.viewed(new Operator("olga", "192.0.2.1"), ALICE);
    audit.viewed(new Operator("admin", "192.0.2.2"), ALICE);
    audit.viewed(ADMIN, new UserId("sip:bob@example.com"));
    assertThat(lines).hasSize(4);
  }

  @Test
  void aRulesIdStaysOneValue() {
    audit.removedRule(ADMIN, ALICE, "a b\nc");
    assertThat(lines).singleElement().asString().contains(" rule=a+b%0Ac operator=admin");
  }
}
