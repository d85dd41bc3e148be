package org.locsip.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.policy.Documents.ALL;
import static org.locsip.policy.Documents.BOB;
import static org.locsip.policy.Documents.CAROL;
import static org.locsip.policy.Documents.IS_BOB;
import static org.locsip.policy.Documents.NOBODY;
import static org.locsip.policy.Documents.NOW;
import static org.locsip.policy.Documents.OTHERS;
import static org.locsip.policy.Documents.SOMEWHERE;
import static org.locsip.policy.Documents.between;
import static org.locsip.policy.Documents.geo;
import static org.locsip.policy.Documents.listed;
import static org.locsip.policy.Documents.restricted;
import static org.locsip.policy.Documents.rule;
import static org.locsip.policy.Documents.rules;

import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** What is left of a document whose list is lost, under the default policy {@code allow}. */
class UnresolvedListTest {
  private static final String LOST_FRIENDS = rule("friends", listed("lost"), "allow", ALL);
  private static final String LOST_FOES = rule("foes", listed("lost"), "block", "");

  private static Decision decide(Watcher watcher, String... document) throws Exception {
    Map<String, ListMembers> lists =
        Map.of(
            "whole", new ListMembers(BOB.identities(), true),
            "partial", new ListMembers(BOB.identities(), false));
    return rules(document).withLists(lists).decide(watcher, true, NOW);
  }

  @Test
  void aBlockByNameOrByAnotherListHolds() throws Exception {
    for (String condition : new String[] {IS_BOB, listed("whole"), listed("partial")}) {
      String block = rule("bob", condition, "block", "");
      assertThat(decide(BOB, LOST_FRIENDS, block)).hasToString("refused by [bob]");
      assertThat(decide(CAROL, LOST_FRIENDS, block)).hasToString("admitted");
      assertThat(decide(NOBODY, LOST_FRIENDS, block)).hasToString("refused");
    }
  }

  @Test
  void aBlockOfAllOthersHoldsUnlessTheLostListWouldAllow() throws Exception {
    String others = rule("others", OTHERS, "block", "");
    assertThat(decide(CAROL, LOST_FOES, others)).hasToString("refused by [others]");
    assertThat(decide(CAROL, LOST_FRIENDS, others)).hasToString("admitted");
  }

  @Test
  void aNamedWatcherSeesNoMoreThanItsGrant() throws Exception {
    Decision decision = decide(BOB, LOST_FRIENDS, rule("bob", IS_BOB, "allow", geo(500)));
    assertThat(decision.grantFor(SOMEWHERE)).isEqualTo(restricted(CivicLevel.NONE, 500));
  }

  @Test
  void aDecisionEndsWhenTheLostListsRuleComesIntoForce() throws Exception {
    String later = between("2031-01-01T00:00:00Z", "2032-01-01T00:00:00Z");
    Decision decision =
        decide(
            CAROL, rule("l", listed("lost") + later, "allow", ALL), rule("o", OTHERS, "block", ""));

    assertThat(decision).hasToString("refused by [o]");
    assertThat(decision.validUntil()).isEqualTo(Instant.parse("2031-01-01T00:00:00Z"));
  }
}
