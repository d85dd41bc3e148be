package org.locsip.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.policy.Documents.ALL;
import static org.locsip.policy.Documents.ANONYMOUS;
import static org.locsip.policy.Documents.BOB;
import static org.locsip.policy.Documents.CAROL;
import static org.locsip.policy.Documents.IS_BOB;
import static org.locsip.policy.Documents.NOBODY;
import static org.locsip.policy.Documents.NOW;
import static org.locsip.policy.Documents.OTHERS;
import static org.locsip.policy.Documents.SOMEWHERE;
import static org.locsip.policy.Documents.at;
import static org.locsip.policy.Documents.between;
import static org.locsip.policy.Documents.circle;
import static org.locsip.policy.Documents.geo;
import static org.locsip.policy.Documents.listed;
import static org.locsip.policy.Documents.restricted;
import static org.locsip.policy.Documents.rule;
import static org.locsip.policy.Documents.rules;
import static org.locsip.policy.Documents.watcher;

import java.time.Instant;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.location.identity.Users;

class AdmissionTest {
  private static final Watcher BOB_IN_PRIVATE = new Watcher(BOB.identities(), true);
  private static final Map<String, ListMembers> BOB_IS_LISTED =
      Map.of("list", new ListMembers(BOB.identities(), true));

  private static Decision decide(Rules rules, Watcher watcher) {
    return rules.decide(watcher, false, NOW);
  }

  @Test
  void theDefaultPolicyHoldsWithoutADocumentOrAMatchingRule() throws Exception {
    for (Rules rules : new Rules[] {Rules.NONE, rules(), rules(rule("r", IS_BOB, "block", ""))}) {
      assertThat(rules.decide(CAROL, false, NOW).admitted()).isFalse();
      Decision allowed = rules.decide(CAROL, true, NOW);
      assertThat(allowed.admitted()).isTrue();
      assertThat(allowed.ruleIds()).isEmpty();
      assertThat(allowed.grantFor(SOMEWHERE)).isEqualTo(Grant.UNRESTRICTED);
      assertThat(rules.decide(NOBODY, true, NOW).admitted()).isFalse();
      assertThat(rules.decide(new Watcher(CAROL.identities(), true), true, NOW).admitted())
          .isFalse();
    }
    assertThat(Rules.NONE.exists()).isFalse();
    assertThat(rules().exists()).isTrue();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          <one id='pres:bob@EXAMPLE.com;x=y'/>            | sip:bob@example.com           | true
          <one id='sip:Bob@example.com'/>                 | sip:bob@example.com           | false
          <one id='mailto:bob@example.com'/>              | sip:bob@example.com           | false
          <one id='tel:+1-555-0100'/>                     | sip:b@example.com tel:+15550100 | true
          <one id='sip:+15550100@example.com;user=phone'/> | tel:+15550100                | true
          <x:friends/>                                    | sip:bob@example.com           | false
          <many/>                                         | tel:+15550100                 | true
          <many domain='Example.COM'/>                    | sip:bob@example.com           | true
          <many domain='example.com'/>                    | sip:bob@sub.example.com       | false
          <many domain='example.com'/>                    | tel:+15550100                 | false
          <many domain='b%C3%BCcher.example'/>            | sip:bob@xn--bcher-kva.example | true
          <many><except domain='example.com'/></many>     | sip:bob@example.org           | true
          <many><except domain='example.com'/></many>     | sip:b@example.com tel:+15550100 | false
          <many><except id='tel:+15550100'/></many>       | sip:b@example.com tel:+15550100 | false
          <many><except id='sip:b@example.com'/></many><one id='sip:b@example.com'/> | sip:b@example.com | true
          <many><x:except id='sip:b@example.com'/></many> | sip:b@example.com             | false
          """)
  void identity(String condition, String identities, boolean admitted) throws Exception {
    Rules rules = rules(rule("r", "<identity>" + condition + "</identity>", "allow", ALL));
    assertThat(decide(rules, watcher(identities.split(" "))).admitted()).isEqualTo(admitted);
  }

  @Test
  void anExtensionInManyDoesNotLiftABlock() throws Exception {
    Rules rules = rules(rule("r", "<identity><many><x:note/></many></identity>", "block", ""));
    assertThat(rules.decide(BOB, true, NOW).admitted()).isFalse();
  }

  @Test
  void onlyTheFirstRankThatMatchesApplies() throws Exception {
    String byName = rule("name", IS_BOB, "allow", geo(9000));
    String byList = rule("list", listed("list"), "block", "");
    String others = rule("others", OTHERS, "allow", ALL);

    Decision named = decide(rules(others, byList, byName).withLists(BOB_IS_LISTED), BOB);
    assertThat(named.ruleIds()).containsExactly("name");
    assertThat(named.grantFor(SOMEWHERE)).isEqualTo(restricted(CivicLevel.NONE, 9000));

    Rules unnamed = rules(others, byList).withLists(BOB_IS_LISTED);
    assertThat(decide(unnamed, BOB)).hasToString("refused by [list]");
    assertThat(decide(unnamed, CAROL)).hasToString("admitted by [others]");
  }

  @Test
  void aRuleForAnybodyCannotUndoABlockByNameButAddsToEveryGrant() throws Exception {
    String anybody = rule("anybody", "", "allow", geo(500));
    Decision blocked = decide(rules(anybody, rule("bob", IS_BOB, "block", "")), BOB);
    assertThat(blocked).hasToString("refused by [bob]");
    assertThat(blocked.grantFor(SOMEWHERE)).isEqualTo(Grant.NOTHING);

    Decision allowed = decide(rules(anybody, rule("bob", IS_BOB, "allow", geo(9000))), BOB);
    assertThat(allowed.ruleIds()).containsExactly("anybody", "bob");
    assertThat(allowed.grantFor(SOMEWHERE).radiusMetres()).isEqualTo(500);
  }

  @Test
  void allowBeatsBlockAndTheBlockGrantsNothing() throws Exception {
    Decision decision =
        decide(
            rules(
                rule("no", IS_BOB, "block", ALL),
                rule("none", "", "block", ALL),
                rule("yes", IS_BOB, "allow", "")),
            BOB);
    assertThat(decision).hasToString("admitted by [yes]");
    assertThat(decision.grantFor(SOMEWHERE)).isEqualTo(Grant.NOTHING);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "confirm", "polite-block", "Allow"})
  void onlyAllowAdmits(String handling) throws Exception {
    assertThat(rules(rule("r", IS_BOB, handling, ALL)).decide(BOB, true, NOW))
        .hasToString("refused by [r]");
  }

  @Test
  void aRuleWithoutSubHandlingAddsToAnAdmittedWatchersGrant() throws Exception {
    Rules rules = rules(rule("who", IS_BOB, "allow", ""), rule("what", IS_BOB, "", ALL));
    assertThat(decide(rules, BOB).grantFor(SOMEWHERE)).isEqualTo(Grant.UNRESTRICTED);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"<x:weather xsi:nil='true'><x:sunny/></x:weather>", "<sphere value='work'/>"})
  void anUnknownConditionIsFalse(String condition) throws Exception {
    assertThat(decide(rules(rule("r", condition + IS_BOB, "allow", ALL)), BOB))
        .hasToString("refused");
  }

  @Test
  void aNumberInSipFormIsInItsDomainAndATelUriInNone() throws Exception {
    Watcher sipForm = Watcher.parse("sip:+1-555@Example.com;user=phone", Users.ALL_LOCAL).get();
    Watcher tel = Watcher.parse("tel:+1555", Users.ALL_LOCAL).get();
    String domain = "<identity><many domain='example.com'/></identity>";
    String butDomain = "<identity><many><except domain='example.com'/></many></identity>";
    String number = "<identity><one id='tel:+1555'/></identity>";
    String namesake = "<identity><one id='sip:+1555@example.com'/></identity>";

    assertThat(decide(rules(rule("r", domain, "allow", ALL)), sipForm).admitted()).isTrue();
    assertThat(decide(rules(rule("r", domain, "allow", ALL)), tel).admitted()).isFalse();
    assertThat(decide(rules(rule("r", butDomain, "allow", ALL)), sipForm).admitted()).isFalse();
    assertThat(decide(rules(rule("r", butDomain, "allow", ALL)), tel).admitted()).isTrue();
    assertThat(decide(rules(rule("r", number, "allow", ALL)), sipForm).admitted()).isTrue();
    assertThat(decide(rules(rule("r", namesake, "allow", ALL)), sipForm).admitted()).isFalse();
    Rules blocked = rules(rule("r", number, "allow", ALL), Documents.override("b", domain));
    assertThat(decide(blocked, sipForm)).hasToString("refused by [b]");
  }

  @Test
  void theLocationPlaysNoPartInAdmission() throws Exception {
    Decision decision =
        decide(rules(rule("r", IS_BOB + at("geodetic", circle("0 0", 10)), "allow", ALL)), BOB);
    assertThat(decision.admitted()).isTrue();
    assertThat(decision.grantFor(SOMEWHERE)).isEqualTo(Grant.NOTHING);
  }

  @Test
  void anAnonymousWatcherGetsNoGrantByNameNorAsAnotherIdentity() throws Exception {
    String named =
        rule("bob", IS_BOB, "allow", ALL)
            + rule("many", "<identity><many/></identity>", "allow", ALL)
            + rule("list", listed("list"), "allow", ALL)
            + rule("others", OTHERS, "allow", ALL);
    Rules without = rules(named).withLists(BOB_IS_LISTED);
    Rules with = rules(named, rule("anon", ANONYMOUS, "allow", geo(900))).withLists(BOB_IS_LISTED);
    for (Watcher watcher : new Watcher[] {NOBODY, BOB_IN_PRIVATE, new Watcher(Set.of(), false)}) {
      assertThat(without.decide(watcher, true, NOW)).hasToString("refused");
      assertThat(decide(with, watcher).grantFor(SOMEWHERE))
          .isEqualTo(restricted(CivicLevel.NONE, 900));
    }
    assertThat(decide(rules(rule("anon", ANONYMOUS, "allow", ALL)), BOB).admitted()).isFalse();
  }

  @Test
  void aRuleForAnybodyAdmitsTheAnonymousUnlessTheyAreBlocked() throws Exception {
    String anybody = rule("anybody", "", "allow", ALL);
    assertThat(decide(rules(anybody), NOBODY).admitted()).isTrue();
    assertThat(decide(rules(anybody, rule("anon", ANONYMOUS, "block", "")), NOBODY))
        .hasToString("refused by [anon]");
  }

  @Test
  void oneWhoIsBlockedByNameStaysBlockedInPrivate() throws Exception {
    String anonymous = rule("anon", ANONYMOUS, "allow", ALL);
    for (String condition : new String[] {IS_BOB, listed("list")}) {
      Rules rules = rules(anonymous, rule("bob", condition, "block", "")).withLists(BOB_IS_LISTED);
      assertThat(decide(rules, BOB_IN_PRIVATE)).hasToString("refused by [bob]");
    }
    assertThat(decide(rules(anonymous, rule("rest", OTHERS, "block", "")), BOB_IN_PRIVATE))
        .hasToString("admitted by [anon]");
  }

  @ParameterizedTest
  @CsvSource({
    "2030-06-01T11:59:59Z, false, 2030-06-01T12:00:00Z",
    "2030-06-01T12:00:00Z, true,  2030-06-01T13:00:00Z",
    "2030-06-01T13:00:00Z, false, 2030-06-02T00:00:00Z",
    "2030-06-02T23:59:59Z, true,  2030-06-03T00:00:00Z",
    "2030-06-03T00:00:00Z, false, "
  })
  void validitySaysWhenItNextChanges(Instant now, boolean admitted, Instant next) throws Exception {
    String twice =
        "<validity><from>2030-06-01T14:00:00+02:00</from><until>2030-06-01T13:00:00.000Z</until>"
            + "<from> 2030-06-02T00:00:00Z </from><until>2030-06-02T24:00:00Z</until></validity>";
    Rules rules = rules(rule("r", IS_BOB + twice, "allow", ALL));
    assertThat(rules.decide(BOB, false, now).admitted()).isEqualTo(admitted);
    assertThat(rules.decide(BOB, false, now).validUntil()).isEqualTo(next);
    assertThat(rules.decide(CAROL, false, now).validUntil()).isNull();
  }

  @Test
  void aBlockThatIsYetToComeEndsADecision() throws Exception {
    Instant start = Instant.parse("2031-01-01T00:00:00Z");
    Rules rules =
        rules(
            rule("anybody", "", "allow", ALL),
            rule("later", IS_BOB + between(start.toString(), "2032-01-01T00:00:00Z"), "block", ""));
    for (Watcher watcher : new Watcher[] {BOB, BOB_IN_PRIVATE}) {
      assertThat(decide(rules, watcher).admitted()).isTrue();
      assertThat(decide(rules, watcher).validUntil()).isEqualTo(start);
      assertThat(rules.decide(watcher, true, start).admitted()).isFalse();
    }
  }

  @Test
  void aListThatDoesNotResolveLeavesTheDefaultPolicy() throws Exception {
    Rules rules =
        rules(rule("bob", IS_BOB, "allow", ALL), rule("list", listed("list"), "allow", ALL))
            .withLists(Map.of());
    assertThat(decide(rules, BOB)).hasToString("refused");
    assertThat(rules.decide(CAROL, true, NOW)).hasToString("admitted");
    assertThat(rules.exists()).isTrue();
    assertThat(rules.problem()).isEqualTo("a list of rule list does not resolve");
  }

  @Test
  void anIncompleteListServesToAllowButNotToBlock() throws Exception {
    Map<String, ListMembers> incomplete = Map.of("list", new ListMembers(BOB.identities(), false));
    assertThat(decide(rules(rule("r", listed("list"), "allow", ALL)).withLists(incomplete), BOB))
        .hasToString("admitted by [r]");
    Rules blocking = rules(rule("r", listed("list"), "block", ""), rule("o", OTHERS, "allow", ALL));
    assertThat(decide(blocking.withLists(incomplete), CAROL)).hasToString("refused");
  }

  @Test
  void rulesRefuseEverybodyUntilTheirListsAreResolved() throws Exception {
    Rules rules = rules(rule("r", listed("list"), "block", ""), rule("o", OTHERS, "allow", ALL));
    assertThat(rules.listAnchors()).containsExactly("list");
    assertThat(rules.decide(BOB, true, NOW).admitted()).isFalse();
  }

  @Test
  void rulesAreEqualUntilTheyOrTheirListsChange() throws Exception {
    String text = rule("r", listed("list") + at("geodetic", circle("1 2", 30)), "allow", geo(50));
    Rules rules = rules(text).withLists(BOB_IS_LISTED);
    assertThat(rules(text).withLists(BOB_IS_LISTED)).isEqualTo(rules).hasSameHashCodeAs(rules);
    assertThat(rules(text.replace("30", "31")).withLists(BOB_IS_LISTED)).isNotEqualTo(rules);
    assertThat(rules(text).withLists(Map.of("list", new ListMembers(Set.of(), true))))
        .isNotEqualTo(rules);
    assertThat(rules()).isNotEqualTo(Rules.NONE);
  }

  @Test
  void anEmergencySeesEverything() {
    assertThat(Decision.EMERGENCY.admitted()).isTrue();
    assertThat(Decision.EMERGENCY.grantFor(SOMEWHERE)).isEqualTo(Grant.UNRESTRICTED);
  }
}
