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
import static org.locsip.policy.Documents.civic;
import static org.locsip.policy.Documents.geo;
import static org.locsip.policy.Documents.listed;
import static org.locsip.policy.Documents.override;
import static org.locsip.policy.Documents.restricted;
import static org.locsip.policy.Documents.rule;
import static org.locsip.policy.Documents.rules;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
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
      assertThat(decide(CAROL, LOST_FRIENDS, block))
          .hasToString(condition.contains("partial") ? "refused by [bob]" : "admitted");
      assertThat(decide(NOBODY, LOST_FRIENDS, block)).hasToString("refused");
    }
  }

  @Test
  void aBlockOfAllOthersHolds() throws Exception {
    assertThat(decide(CAROL, LOST_FRIENDS, rule("others", OTHERS, "block", "")))
        .hasToString("refused by [others]");
  }

  @Test
  void whoeverMayBeOnALostBlockListIsRefused() throws Exception {
    String bob = rule("bob", IS_BOB, "allow", ALL);
    assertThat(decide(CAROL, LOST_FOES, bob)).hasToString("refused by [foes]");
    assertThat(decide(BOB, LOST_FOES, bob)).hasToString("admitted by [bob]");
    assertThat(decide(BOB, override("foes", listed("lost")), bob)).hasToString("refused by [foes]");
  }

  @Test
  void whoeverMayBeOnALostListSeesNoMoreThanItsGrant() throws Exception {
    Decision decision = decide(CAROL, rule("friends", listed("lost"), "allow", geo(2_000)));
    assertThat(decision.grantFor(SOMEWHERE)).isEqualTo(restricted(CivicLevel.NONE, 2_000));
  }

  @Property(seed = "4826", tries = 300)
  void nobodyGetsMoreThanWithAnyMembersOfTheLostLists(@ForAll long seed) throws Exception {
    Random random = new Random(seed);
    List<String> who = List.of(listed("a"), listed("b"), listed("whole"), IS_BOB, OTHERS, "");
    List<String> grants = List.of(ALL, geo(500), geo(9_000), civic("city"), civic("full"), "");
    String[] document = new String[random.nextInt(1, 5)];
    for (int i = 0; i < document.length; i++) {
      String condition = who.get(random.nextInt(i == 0 ? 2 : who.size()));
      String handling = List.of("allow", "allow", "allow", "block", "").get(random.nextInt(5));
      document[i] =
          random.nextInt(10) == 0
              ? override("r" + i, condition)
              : rule("r" + i, condition, handling, grants.get(random.nextInt(grants.size())));
    }
    Decision lost = decide(BOB, document);
    for (int members = 0; members < 4; members++) {
      Map<String, ListMembers> lists =
          Map.of(
              "whole", new ListMembers(BOB.identities(), true),
              "a", new ListMembers(((members & 1) == 0 ? BOB : CAROL).identities(), true),
              "b", new ListMembers(((members & 2) == 0 ? BOB : CAROL).identities(), true));
      Decision real = rules(document).withLists(lists).decide(BOB, true, NOW);
      assertThat(real.admitted() || !lost.admitted()).isTrue();
      Grant granted = real.grantFor(SOMEWHERE);
      assertThat(granted.plus(lost.grantFor(SOMEWHERE))).isEqualTo(granted);
    }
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
