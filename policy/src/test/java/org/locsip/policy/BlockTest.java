package org.locsip.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.locsip.policy.Documents.ALL;
import static org.locsip.policy.Documents.ANONYMOUS;
import static org.locsip.policy.Documents.BOB;
import static org.locsip.policy.Documents.CAROL;
import static org.locsip.policy.Documents.IS_BOB;
import static org.locsip.policy.Documents.NOBODY;
import static org.locsip.policy.Documents.NOW;
import static org.locsip.policy.Documents.OTHERS;
import static org.locsip.policy.Documents.READER;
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
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.SafeXml;
import org.locsip.policy.edit.RulesEditor;

/** Blocks that hold for every identity and spelling of a watcher, and for both URIs of a Target. */
class BlockTest {
  private static final String IS_NUMBER = "<identity><one id='tel:+15550101'/></identity>";
  private static final Watcher BOTH = watcher("sip:bob@example.com", "tel:+15550101");
  private static final String WELCOME =
      rule("welcome", "<identity><many/></identity>", "allow", ALL);

  @Test
  void anOverrideBeatsEveryAllowForAnyIdentity() throws Exception {
    Rules rules =
        rules(
            rule("name", IS_BOB, "allow", ALL),
            rule("anonymous", ANONYMOUS, "allow", ALL),
            WELCOME,
            override("no", IS_NUMBER));
    assertThat(rules.decide(BOTH, true, NOW)).hasToString("refused by [no]");
    assertThat(rules.decide(new Watcher(BOTH.identities(), true), true, NOW))
        .hasToString("refused by [no]");
    assertThat(rules.decide(BOB, false, NOW).admitted()).isTrue();
    assertThat(rules.decide(NOBODY, false, NOW).admitted()).isTrue();
  }

  @Test
  void anOverrideByListBeatsAnAllowByName() throws Exception {
    Rules rules =
        rules(rule("name", IS_BOB, "allow", ALL), override("no", listed("foes")))
            .withLists(Map.of("foes", new ListMembers(BOB.identities(), true)));
    assertThat(rules.decide(BOB, true, NOW)).hasToString("refused by [no]");
  }

  @Test
  void anOverrideOfOtherIdentitiesSparesThoseWhoAreNamed() throws Exception {
    Rules rules =
        rules(
            rule("name", IS_BOB, "allow", ALL),
            rule("all", "", "allow", ALL),
            override("no", OTHERS));
    assertThat(rules.decide(BOB, false, NOW).admitted()).isTrue();
    assertThat(rules.decide(CAROL, false, NOW)).hasToString("refused by [no]");
  }

  @Test
  void overrideOnAnAllowIsRefused() {
    byte[] document = document(override("r", IS_BOB).replace(">block<", ">allow<"));
    assertThatThrownBy(() -> READER.validate(document))
        .hasMessage("override needs the sub-handling block");
  }

  @ParameterizedTest
  @ValueSource(strings = {"id='sip:bob@example.com.'", "domain='example.com.'"})
  void aFinalDotInAnExceptionChangesNothing(String except) throws Exception {
    byte[] document =
        document(
            rule("r", "<identity><many><except " + except + "/></many></identity>", "allow", ALL));
    READER.validate(document);
    assertThat(READER.read(document).decide(BOB, false, NOW).admitted()).isFalse();
    assertThat(READER.read(document).decide(CAROL, false, NOW).admitted()).isTrue();
  }

  @Test
  void aStoredWatcherWithAFinalDotIsBlockedToo() throws Exception {
    Rules rules = rules(WELCOME, override("no", IS_BOB));
    assertThat(rules.decide(watcher("sip:bob@example.com."), false, NOW).admitted()).isFalse();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "<many><except id='sip:&#x200B;bob@example.com'/></many>",
        "<many><except id='sip:%E2%80%8Bbob@example.com'/></many>",
        "<many><except domain='example&#x200B;.com'/></many>",
        "<one id='&#x200B;sip:bob@example.com'/>"
      })
  void anInvisibleCharacterIsRefusedAndWhereItIsStoredAdmitsNobodyMore(String identity)
      throws Exception {
    String others = identity.contains("except") ? "" : rule("others", OTHERS, "allow", ALL);
    byte[] document =
        document(rule("r", "<identity>" + identity + "</identity>", "allow", geo(2_000)), others);
    assertThatThrownBy(() -> READER.validate(document))
        .isInstanceOf(ConstraintException.class)
        .hasMessageEndingWith("has the invisible character U+200B");
    assertThat(READER.readStored(document).decide(BOB, false, NOW).admitted()).isFalse();
  }

  @Test
  void aBlockByNameInEitherDocumentHoldsForBoth() throws Exception {
    String domain = "<identity><many domain='example.com'/></identity>";
    Map<String, ListMembers> foes = Map.of("foes", new ListMembers(BOB.identities(), true));
    for (String block :
        List.of(
            override("no", IS_BOB) + WELCOME,
            rule("no", IS_BOB, "block", ""),
            rule("no", domain, "block", ""),
            rule("no", listed("foes"), "block", ""))) {
      PairedRules pair = new PairedRules(rules(WELCOME), rules(block).withLists(foes));
      assertThat(pair.decide(BOTH, false, NOW)).as(block).hasToString("refused by [no]");
      assertThat(pair.decide(CAROL, false, NOW)).hasToString("admitted by [welcome]");
    }
  }

  @Test
  void theOtherDocumentsGrantsAndGeneralBlocksDoNotCarryOver() throws Exception {
    for (String other :
        List.of(
            rule("r", IS_BOB, "allow", ALL),
            rule("r", OTHERS, "block", ""),
            rule("r", "<identity><many/></identity>", "block", ""),
            rule("r", listed("lost"), "allow", ""))) {
      PairedRules pair =
          new PairedRules(
              rules(rule("own", IS_BOB, "allow", geo(500))), rules(other).withLists(Map.of()));
      assertThat(pair.decide(BOB, false, NOW).grantFor(SOMEWHERE))
          .as(other)
          .isEqualTo(restricted(CivicLevel.NONE, 500));
    }
  }

  @Test
  void ifTheOtherDocumentsBlocksAreUnknownNobodyIsAdmitted() throws Exception {
    Rules partial =
        rules(rule("foes", listed("l"), "block", ""))
            .withLists(Map.of("l", new ListMembers(Set.of(), false)));
    for (Rules other : List.of(Rules.unreadable("a misspelt element"), partial)) {
      assertThat(new PairedRules(rules(WELCOME), other).decide(BOB, true, NOW).admitted())
          .isFalse();
    }
  }

  @Test
  void aBlockOrExceptionOfAWildcardMeansTheDomain() throws Exception {
    String wildcard = "id='sip:*@example.com'/>";
    Rules blocked = rules(rule("no", "<identity><one " + wildcard + "</identity>", "block", ""));
    assertThat(blocked.decide(BOB, true, NOW)).hasToString("refused by [no]");

    String others = "<identity><many><except " + wildcard + "</many></identity>";
    assertThat(rules(rule("r", others, "allow", ALL)).decide(BOB, false, NOW).admitted()).isFalse();
  }

  @Test
  void removingAUrisLastGrantDoesNotOpenItToTheOthersRules() throws Exception {
    RulesEditor editor = new RulesEditor(new SafeXml(64), Users.ALL_LOCAL);
    UserId bob = new UserId("sip:bob@example.com");
    UserId carol = new UserId("sip:carol@example.com");
    byte[] blockedFirst = editor.block(null, bob).document();
    for (byte[] start : new byte[][] {null, blockedFirst}) {
      byte[] granted = editor.allow(start, carol, Grant.UNRESTRICTED).document();
      byte[] emptied = editor.unblock(editor.remove(granted, carol).document(), bob).document();
      for (byte[] own : List.of(emptied, editor.block(emptied, bob).document())) {
        PairedRules pair = new PairedRules(Documents.READER.read(own), rules(WELCOME));
        assertThat(pair.decide(CAROL, false, NOW).admitted()).isFalse();
      }
    }
  }

  @Test
  void aUriWhoseDocumentWasMadeForBlocksGoesOnBorrowing() throws Exception {
    Rules blocks = rules("<?locsip-blocks-only?>", override("no", IS_BOB));
    PairedRules pair = new PairedRules(blocks, rules(WELCOME));
    assertThat(pair.decide(BOB, false, NOW)).hasToString("refused by [no]");
    assertThat(pair.decide(CAROL, false, NOW)).hasToString("admitted by [welcome]");

    Rules neverApplies = rules(rule("r", "<sphere value='work'/>", "allow", ALL));
    assertThat(new PairedRules(neverApplies, rules(WELCOME)).borrows()).isFalse();
  }

  @Test
  void aDecisionEndsWhenTheOtherDocumentsBlockBegins() throws Exception {
    String later = between("2031-01-01T00:00:00Z", "2032-01-01T00:00:00Z");
    PairedRules pair = new PairedRules(rules(WELCOME), rules(override("no", IS_BOB + later)));
    Instant start = Instant.parse("2031-01-01T00:00:00Z");
    assertThat(pair.decide(BOB, false, NOW).validUntil()).isEqualTo(start);
    assertThat(pair.decide(BOB, false, start).admitted()).isFalse();
  }
}
