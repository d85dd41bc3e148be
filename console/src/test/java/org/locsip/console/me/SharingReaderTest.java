package org.locsip.console.me;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.locsip.console.me.Sharing.Row;
import org.locsip.console.me.SharingReader.Document;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.SafeXml;
import org.locsip.policy.Grant;
import org.locsip.policy.RulesReader;
import org.locsip.policy.edit.RulesEditor;

class SharingReaderTest {
  private static final RulesReader READER = new RulesReader(new SafeXml(64), Users.ALL_LOCAL, 8);
  private static final RulesEditor EDITOR = new RulesEditor(READER.xml(), READER.users());
  private static final Instant NOW = Instant.parse("2030-06-01T12:00:00Z");
  private static final UserId ALICE = new UserId("sip:alice@example.com");
  private static final UserId NUMBER = new UserId("tel:+15550100");
  private static final UserId BOB = new UserId("sip:bob@example.com");
  private static final UserId CAROL = new UserId("sip:carol@example.com");

  @Test
  void aRuleUnderBothUrisIsOneRowAndAnyOtherSaysWhereItHolds() throws Exception {
    byte[] bob = allow(null, BOB);
    Sharing sharing = read(false, document(ALICE, bob), document(NUMBER, allow(bob, CAROL)));

    assertThat(sharing.rules())
        .extracting(Row::watcher, Row::onlyUnder)
        .containsExactly(tuple(BOB, null), tuple(CAROL, NUMBER));
  }

  @Test
  void aBlockUnderTheOtherUriOverrulesAnAllow() throws Exception {
    byte[] block = EDITOR.block(null, BOB).document();
    Sharing sharing = read(false, document(ALICE, allow(null, BOB)), document(NUMBER, block));

    assertThat(sharing.rules())
        .extracting(Row::what, Row::overruled, Row::onlyUnder)
        .containsExactly(
            tuple("may see your exact location", true, null),
            tuple("may not see you, whatever other rules allow", false, null));
  }

  @Test
  void theDefaultPolicyIsToldAlsoDuringAPause() throws Exception {
    Document paused = document(ALICE, EDITOR.pause(null, NOW).document());

    assertThat(read(true, paused)).isEqualTo(new Sharing(true, true, List.of(), true, null));
    assertThat(read(false, paused).othersSee()).isFalse();
  }

  private static byte[] allow(byte[] document, UserId watcher) throws Exception {
    return EDITOR.allow(document, watcher, Grant.UNRESTRICTED).document();
  }

  private static Document document(UserId owner, byte[] xml) throws Exception {
    return new Document(owner, READER.read(xml), EDITOR.details(xml));
  }

  private static Sharing read(boolean allowByDefault, Document... documents) {
    return new SharingReader(List.of(documents), NOW).read(allowByDefault);
  }
}
