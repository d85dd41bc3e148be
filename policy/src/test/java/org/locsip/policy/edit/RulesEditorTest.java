package org.locsip.policy.edit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.policy.CivicLevel;
import org.locsip.policy.Decision;
import org.locsip.policy.Grant;
import org.locsip.policy.RuleNamespaces;
import org.locsip.policy.RulesReader;
import org.locsip.policy.UsageChanges;
import org.locsip.policy.Watcher;

/** Each edit is judged by the reader and the decisions that the server itself uses. */
class RulesEditorTest {
  private static final SafeXml XML = new SafeXml(SafeXml.DEFAULT_MAX_DEPTH);
  private static final RulesEditor EDITOR = new RulesEditor(XML, Users.ALL_LOCAL);
  private static final RulesReader READER = new RulesReader(XML, Users.ALL_LOCAL, 100);
  private static final UserId BOB = new UserId("sip:bob@example.com");
  private static final UserId CAROL = new UserId("sip:carol@example.com");
  private static final UserId DOMAIN = new UserId("sip:*@example.com");
  private static final Instant NOW = Instant.parse("2030-01-01T12:00:00Z");
  private static final Fix FIX = Fix.of(NOW, new Shape.Point(new Position(1, 2)));
  private static final Grant COARSE = new Grant(false, CivicLevel.CITY, 2_000, UsageChanges.NONE);
  private static final String ALLOW =
      "<c:actions><p:sub-handling>allow</p:sub-handling></c:actions>";
  private static final String ALL = "<c:transformations><g:provide-location/></c:transformations>";

  /** Every way in which a document can let Bob in. */
  private static final byte[] GENEROUS =
      ruleset(
          rule(
              "friends",
              "<c:identity><c:one id='pres:bob@EXAMPLE.com'/><c:one id='"
                  + CAROL
                  + "'/></c:identity>"),
          rule("work", "<c:identity><c:many domain='Example.COM'/></c:identity>"),
          rule(
              "world",
              "<c:identity><c:many><c:except domain='example.org'/></c:many></c:identity>"),
          rule("others", "<o:other-identity/>"),
          rule(
              "bob",
              "<c:identity><c:one id='"
                  + BOB
                  + "'/></c:identity><c:validity>"
                  + "<c:from>2030-01-01T00:00:00Z</c:from><c:until>2031-01-01T00:00:00Z</c:until></c:validity>"));

  @Test
  void aFirstRuleMakesTheDocument() throws Exception {
    for (String uri : new String[] {BOB.uri(), "tel:+15550100", "sip:1&'2@example.com"}) {
      UserId watcher = new UserId(uri);
      for (Grant grant : new Grant[] {Grant.UNRESTRICTED, COARSE, Grant.NOTHING}) {
        Decision decision = decide(EDITOR.allow(null, watcher, grant).document(), watcher);
        assertThat(decision.ruleIds()).hasSize(1);
        assertThat(decision.admitted()).isTrue();
        assertThat(decision.grantFor(FIX)).isEqualTo(grant);
      }
    }
  }

  @Test
  void aBlockIsOneAddedRuleThatBeatsEveryAllow() throws Exception {
    RulesEditor.Edit edit = EDITOR.block(GENEROUS, BOB);
    assertThat(decide(GENEROUS, BOB).admitted()).isTrue();
    assertThat(decide(edit.document(), BOB)).hasToString("refused by [block-bob]");
    assertThat(edit.notes()).isEmpty();
    List<RuleSummary> after = EDITOR.describe(edit.document());
    assertThat(after.subList(0, after.size() - 1)).isEqualTo(EDITOR.describe(GENEROUS));
    assertThat(EDITOR.block(edit.document(), BOB).changed()).isFalse();
  }

  @Test
  void aWildcardBlocksItsDomainAndIsUnblockedAsAWhole() throws Exception {
    byte[] blocked = EDITOR.block(GENEROUS, DOMAIN).document();
    assertThat(decide(blocked, BOB)).hasToString("refused by [block-example.com]");
    assertThat(decide(blocked, new UserId("sip:bob@example.net")).admitted()).isTrue();
    assertThat(EDITOR.unblock(blocked, BOB).changed()).isFalse();
    assertThat(decide(EDITOR.allow(blocked, BOB, COARSE).document(), BOB).admitted()).isFalse();
    assertThat(decide(EDITOR.unblock(blocked, DOMAIN).document(), BOB).admitted()).isTrue();
  }

  @Test
  void aBlockRepairsRefusedNamesWithAnInvisibleCharacterButNoAllowedOne() throws Exception {
    String pasted = "id='sip:%E2%80%8Bbob@example.com'/>";
    String one = rule("one", "<c:identity><c:one " + pasted + "</c:identity>");
    byte[] stored =
        ruleset(
            rule("all", "<c:identity><c:many><c:except " + pasted + "</c:many></c:identity>"),
            one.replace(">allow<", ">block<"));
    RulesEditor.Edit edit = EDITOR.block(stored, new UserId("tel:+15550100"));
    assertThat(edit.notes()).hasSize(2);
    assertThat(decide(edit.document(), BOB)).hasToString("refused by [one]");
    assertThat(decide(edit.document(), CAROL)).hasToString("admitted by [all]");
    assertThat(EDITOR.block(ruleset(one), CAROL).notes()).isEmpty();
  }

  @Test
  void anAllowLiftsABlockByThatNameAndSaysSo() throws Exception {
    RulesEditor.Edit edit = EDITOR.allow(EDITOR.block(null, BOB).document(), BOB, COARSE);
    assertThat(decide(edit.document(), BOB)).hasToString("admitted by [bob]");
    assertThat(edit.notes()).containsExactly("Rule \"block-bob\" no longer blocks " + BOB + ".");
  }

  @Test
  void unblockTakesOnlyThatNameOutOfASharedBlock() throws Exception {
    byte[] shared = EDITOR.block(GENEROUS, List.of(BOB, CAROL)).document();
    byte[] edited = EDITOR.unblock(shared, BOB).document();
    assertThat(decide(edited, BOB)).isEqualTo(decide(GENEROUS, BOB));
    assertThat(decide(edited, CAROL).admitted()).isFalse();
  }

  @Test
  void aGrantToADomainUndoesNoBlockExceptionOrSmallerGrant() throws Exception {
    UserId dave = new UserId("sip:dave@example.com");
    UserId erin = new UserId("sip:erin@example.com");
    UserId frank = new UserId("sip:frank@example.com");
    byte[] document =
        ruleset(
            rule("dave", "<c:identity><c:one id='" + dave + "'/></c:identity>")
                .replace(">allow<", ">block<"),
            rule(
                "world",
                "<c:identity><c:many><c:except id='" + erin + "'/></c:many></c:identity>"));
    document = EDITOR.block(EDITOR.allow(document, CAROL, COARSE).document(), frank).document();
    RulesEditor.Edit edit = EDITOR.allow(document, DOMAIN, Grant.UNRESTRICTED);

    assertThat(decide(edit.document(), BOB)).hasToString("admitted by [example.com]");
    assertThat(decide(edit.document(), CAROL).grantFor(FIX)).isEqualTo(COARSE);
    for (UserId refused : List.of(dave, erin, frank)) {
      assertThat(decide(edit.document(), refused).admitted()).as(refused.uri()).isFalse();
    }
    assertThat(edit.notes()).filteredOn(note -> note.contains("leaves out")).hasSize(3);
  }

  @Test
  void aDomainsGrantIsNarrowedAndRemoved() throws Exception {
    UserId dave = new UserId("sip:dave@example.com");
    byte[] narrowed = EDITOR.allow(GENEROUS, DOMAIN, COARSE).document();
    assertThat(decide(narrowed, dave).grantFor(FIX)).isEqualTo(COARSE);
    assertThat(decide(narrowed, CAROL).grantFor(FIX)).isEqualTo(Grant.UNRESTRICTED);
    assertThat(decide(EDITOR.remove(narrowed, DOMAIN).document(), dave).ruleIds())
        .containsExactly("others");
  }

  @Test
  void aNarrowerGrantReplacesTheWiderOnes() throws Exception {
    byte[] edited = EDITOR.allow(GENEROUS, BOB, COARSE).document();
    assertThat(decide(edited, BOB).grantFor(FIX)).isEqualTo(COARSE);
    assertThat(decide(edited, CAROL).grantFor(FIX)).isEqualTo(Grant.UNRESTRICTED);
  }

  @Test
  void wideningARuleForAPeriodIsPointedOut() throws Exception {
    assertThat(EDITOR.allow(GENEROUS, BOB, COARSE).notes())
        .filteredOn(note -> note.contains("period"))
        .containsExactly(
            "Rule \"bob\" is only for a period or place, but rule \"bob-2\" lets "
                + BOB
                + " watch always and anywhere.");
    String shift =
        "<c:identity><c:many domain='example.com'/></c:identity><c:validity>"
            + "<c:from>2030-01-01T00:00:00Z</c:from><c:until>2031-01-01T00:00:00Z</c:until></c:validity>";
    assertThat(EDITOR.allow(ruleset(rule("shift", shift)), BOB, COARSE).notes())
        .anyMatch(note -> note.startsWith("Rule \"shift\" is only for a period or place"));
    assertThat(EDITOR.allow(GENEROUS, CAROL, COARSE).notes())
        .noneMatch(note -> note.contains("period"));
  }

  @Test
  void aGrantToAnybodyCannotBeNarrowedAndIsPointedOut() throws Exception {
    byte[] open = ruleset(rule("open", ""));
    assertThat(EDITOR.allow(open, BOB, COARSE).notes())
        .singleElement()
        .asString()
        .contains("\"open\" shows the exact");
    assertThat(EDITOR.allow(open, BOB, Grant.UNRESTRICTED).notes()).isEmpty();
    assertThat(decide(EDITOR.block(open, BOB).document(), BOB).admitted()).isFalse();
  }

  @Test
  void whatIsNotUnderstoodStays() throws Exception {
    String never = rule("never", "<c:identity><c:one id=\"" + BOB + "\"/></c:identity><x:moon/>");
    String extras =
        "<x:blur level=\"3\">ü</x:blur><g:set-retention-expiry>60</g:set-retention-expiry>";
    byte[] document =
        ruleset(
            "<!-- mine -->",
            never,
            "<c:rule id='b'><c:conditions><c:identity><c:one id='"
                + BOB
                + "'/></c:identity></c:conditions>"
                + ("<c:transformations>" + extras + "</c:transformations></c:rule>"));
    byte[] edited = EDITOR.allow(EDITOR.block(document, BOB).document(), BOB, COARSE).document();
    assertThat(new String(edited, UTF_8)).contains("<!-- head -->", "<!-- mine -->", never, extras);
    assertThat(decide(edited, BOB).ruleIds()).containsExactly("b");
    assertThat(decide(edited, BOB).grantFor(FIX).radiusMetres()).isEqualTo(2_000);
  }

  @Test
  void aWatcherOrARuleIsRemoved() throws Exception {
    byte[] edited = EDITOR.remove(GENEROUS, BOB).document();
    assertThat(decide(edited, BOB).ruleIds()).containsExactly("work", "world");
    assertThat(EDITOR.remove(edited, BOB).changed()).isFalse();
    assertThat(decide(EDITOR.removeRule(edited, "work").document(), BOB).ruleIds())
        .containsExactly("world");
    assertThat(EDITOR.removeRule(edited, "absent").changed()).isFalse();
  }

  @Test
  void eachRuleIsPutInWords() throws Exception {
    assertThat(EDITOR.describe(EDITOR.allow(GENEROUS, BOB, COARSE).document()))
        .extracting(RuleSummary::sentence)
        .containsExactly(
            "sip:carol@example.com may see the exact location",
            "everybody at Example.COM except sip:bob@example.com may see the exact location",
            "everybody except those at example.org and sip:bob@example.com may see the exact location",
            "everybody else may see the exact location",
            "sip:bob@example.com may see the position to within 2 km and the address down to the city,"
                + " from 2030-01-01T00:00:00Z until 2031-01-01T00:00:00Z",
            "sip:bob@example.com may see the position to within 2 km and the address down to the city");
    String list =
        "<o:external-list><o:entry anc='http://x/i/~~/resource-lists/list%5B@name=%22kin%22%5D'/></o:external-list>";
    assertThat(EDITOR.describe(ruleset(rule("a", list), rule("b", "<c:sphere value='work'/>"))))
        .extracting(RuleSummary::sentence)
        .containsExactly(
            "the members of the list \"kin\" may see the exact location",
            "anybody, even an anonymous watcher, would be covered, but the condition \"sphere\" never holds");
  }

  @Test
  void anotherDocumentIsNotOverwritten() {
    for (String text : new String[] {"<html/>", "<ruleset", "<!DOCTYPE a []><a/>"}) {
      assertThatThrownBy(() -> EDITOR.block(text.getBytes(UTF_8), BOB))
          .isInstanceOf(InvalidDocumentException.class);
    }
  }

  private static Decision decide(byte[] document, UserId watcher) throws InvalidDocumentException {
    READER.validate(document);
    return READER.read(document).decide(Watcher.of(watcher), false, NOW);
  }

  private static String rule(String id, String conditions) {
    return "<c:rule id=\"%s\"><c:conditions>%s</c:conditions>%s%s</c:rule>"
        .formatted(id, conditions, ALLOW, ALL);
  }

  private static byte[] ruleset(String... rules) {
    return "<!-- head --><c:ruleset xmlns:c='%s' xmlns:o='%s' xmlns:p='%s' xmlns:g='%s' xmlns:x='urn:x'>%s</c:ruleset>"
        .formatted(
            RuleNamespaces.COMMON,
            RuleNamespaces.OMA,
            RuleNamespaces.PRESENCE,
            RuleNamespaces.GEO,
            String.join("\n", rules))
        .getBytes(UTF_8);
  }
}
