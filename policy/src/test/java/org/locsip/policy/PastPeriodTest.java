package org.locsip.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.policy.Documents.ALL;
import static org.locsip.policy.Documents.ANONYMOUS;
import static org.locsip.policy.Documents.BOB;
import static org.locsip.policy.Documents.CAROL;
import static org.locsip.policy.Documents.IS_BOB;
import static org.locsip.policy.Documents.NOW;
import static org.locsip.policy.Documents.OTHERS;
import static org.locsip.policy.Documents.SOMEWHERE;
import static org.locsip.policy.Documents.between;
import static org.locsip.policy.Documents.document;
import static org.locsip.policy.Documents.geo;
import static org.locsip.policy.Documents.listed;
import static org.locsip.policy.Documents.override;
import static org.locsip.policy.Documents.restricted;
import static org.locsip.policy.Documents.rule;
import static org.locsip.policy.Documents.rules;
import static org.locsip.policy.Documents.watcher;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.location.Fix;

/** A watcher never sees more of a fix than the rules granted when it was taken. */
class PastPeriodTest {
  private static final String NIGHT = between("2030-05-31T22:00:00Z", "2030-06-01T06:00:00Z");
  private static final Fix AT_NIGHT = SOMEWHERE.at(Instant.parse("2030-06-01T03:00:00Z"));
  private static final String EVERYBODY = rule("everybody", OTHERS, "allow", ALL);
  private static final String BOB_ALWAYS = rule("bob", IS_BOB, "allow", ALL);
  private static final String BOB_NOT_AT_NIGHT = override("night", IS_BOB + NIGHT);

  @ParameterizedTest
  @CsvSource({
    "2030-05-31T21:59:59Z, true",
    "2030-05-31T22:00:00Z, false",
    "2030-06-01T05:59:59Z, false",
    "2030-06-01T06:00:00Z, true"
  })
  void aFixTakenUnderABlockStaysHidden(Instant taken, boolean shown) throws Exception {
    String plain = rule("night", IS_BOB + NIGHT, "block", "");
    for (Rules rules :
        List.of(rules(BOB_ALWAYS, BOB_NOT_AT_NIGHT), rules(EVERYBODY, plain), rules(plain))) {
      Decision decision = rules.decide(BOB, true, NOW);
      assertThat(decision.admitted()).isTrue();
      assertThat(decision.grantFor(SOMEWHERE.at(taken)))
          .isEqualTo(shown ? Grant.UNRESTRICTED : Grant.NOTHING);
      assertThat(rules.decide(CAROL, true, NOW).grantFor(SOMEWHERE.at(taken)))
          .isEqualTo(Grant.UNRESTRICTED);
    }
  }

  @Test
  void aBlockThatLostToAnAllowHidesNothing() throws Exception {
    Rules rules = rules(BOB_ALWAYS, rule("night", IS_BOB + NIGHT, "block", ""));
    assertThat(rules.decide(BOB, false, NOW).grantFor(AT_NIGHT)).isEqualTo(Grant.UNRESTRICTED);
  }

  @Test
  void aCoarserRuleThatOutrankedAFinerOneStillCoversItsFixes() throws Exception {
    Decision decision =
        rules(EVERYBODY, rule("night", IS_BOB + NIGHT, "allow", geo(2_000)))
            .decide(BOB, false, NOW);
    assertThat(decision.grantFor(AT_NIGHT)).isEqualTo(restricted(CivicLevel.NONE, 2_000));
    assertThat(decision.grantFor(SOMEWHERE)).isEqualTo(Grant.UNRESTRICTED);
  }

  @Test
  void askingForPrivacyDoesNotUncoverTheFix() throws Exception {
    Decision decision =
        rules(rule("anybody", "", "allow", ALL), rule("night", IS_BOB + NIGHT, "block", ""))
            .decide(new Watcher(BOB.identities(), true), false, NOW);
    assertThat(decision.grantFor(AT_NIGHT)).isEqualTo(Grant.NOTHING);
    assertThat(decision.grantFor(SOMEWHERE)).isEqualTo(Grant.UNRESTRICTED);
  }

  @Test
  void aBlockUnderTheOtherUriHidesTheFixAndChangesNothingElse() throws Exception {
    Rules own =
        rules(
            rule(
                "bob",
                IS_BOB,
                "allow",
                geo(500) + "<gp:keep-rule-reference>true</gp:keep-rule-reference>"));
    Decision decision = new PairedRules(own, rules(BOB_NOT_AT_NIGHT)).decide(BOB, false, NOW);
    assertThat(decision.grantFor(AT_NIGHT)).isEqualTo(Grant.NOTHING);
    assertThat(decision.grantFor(SOMEWHERE))
        .isEqualTo(own.decide(BOB, false, NOW).grantFor(SOMEWHERE));
  }

  @Test
  void aBlockOfALostListHidesTheFix() throws Exception {
    Decision decision =
        rules(EVERYBODY, override("night", listed("lost") + NIGHT))
            .withLists(Map.of())
            .decide(BOB, true, NOW);
    assertThat(decision.grantFor(AT_NIGHT)).isEqualTo(Grant.NOTHING);
    assertThat(decision.grantFor(SOMEWHERE)).isEqualTo(Grant.UNRESTRICTED);
  }

  @Test
  void aPastBlockIsAChangeOfTheGrantAndAFutureOneIsNot() throws Exception {
    String without = rules(BOB_ALWAYS).decide(BOB, false, NOW).describeGrants();
    Rules with = rules(BOB_ALWAYS, BOB_NOT_AT_NIGHT);
    assertThat(with.decide(BOB, false, NOW).describeGrants()).isNotEqualTo(without);
    assertThat(with.decide(BOB, false, NOW.minusSeconds(86_400)).describeGrants())
        .isEqualTo(without);
  }

  @Property(tries = 300, seed = "7")
  void waitingNeverShowsMoreOfAFix(@ForAll long seed) throws Exception {
    Random random = new Random(seed);
    PairedRules rules =
        new PairedRules(
            randomRules(random), random.nextBoolean() ? Rules.NONE : randomRules(random));
    Watcher watcher = new Watcher(BOB.identities(), random.nextInt(4) == 0);
    boolean allowByDefault = random.nextBoolean();
    for (int taken = 0; taken < 6; taken++) {
      Fix fix = SOMEWHERE.at(NOW.plusSeconds(taken));
      Grant first = rules.decide(watcher, allowByDefault, fix.timestamp()).grantFor(fix);
      for (int asked = taken; asked < 6; asked++) {
        Grant later = rules.decide(watcher, allowByDefault, NOW.plusSeconds(asked)).grantFor(fix);
        assertThat(first.plus(later)).isEqualTo(first);
      }
    }
  }

  private static Rules randomRules(Random random) throws Exception {
    List<String> who = List.of(IS_BOB, listed("lost"), OTHERS, ANONYMOUS, "");
    List<String> handlings = List.of("allow", "allow", "block", "");
    List<String> grants = List.of(ALL, geo(500), geo(9_000), "");
    String[] document = new String[random.nextInt(1, 5)];
    for (int i = 0; i < document.length; i++) {
      Instant from = NOW.plusSeconds(random.nextInt(4));
      String period = between(from.toString(), from.plusSeconds(random.nextInt(1, 3)).toString());
      String conditions = who.get(random.nextInt(5)) + (random.nextBoolean() ? period : "");
      document[i] =
          random.nextInt(8) == 0
              ? override("r" + i, conditions)
              : rule(
                  "r" + i,
                  conditions,
                  handlings.get(random.nextInt(4)),
                  grants.get(random.nextInt(4)));
    }
    return rules(document).withLists(Map.of());
  }
}
