package org.locsip.policy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.locsip.policy.Documents.ALL;
import static org.locsip.policy.Documents.ANONYMOUS;
import static org.locsip.policy.Documents.BOB;
import static org.locsip.policy.Documents.CAROL;
import static org.locsip.policy.Documents.IS_BOB;
import static org.locsip.policy.Documents.NOBODY;
import static org.locsip.policy.Documents.NOW;
import static org.locsip.policy.Documents.READER;
import static org.locsip.policy.Documents.SOMEWHERE;
import static org.locsip.policy.Documents.document;
import static org.locsip.policy.Documents.geo;
import static org.locsip.policy.Documents.override;
import static org.locsip.policy.Documents.rule;

import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.policy.edit.RulesEditor;

class PauseTest {
  private static final RulesEditor EDITOR = new RulesEditor(READER.xml(), READER.users());
  private static final byte[] RULES =
      document(rule("bob", IS_BOB, "allow", geo(2_000)), rule("unnamed", ANONYMOUS, "allow", ALL));

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void itChangesNoAdmissionAndHidesOnlyItsOwnTime(boolean allowByDefault) throws Exception {
    byte[] paused = EDITOR.pause(RULES, at(10)).document();
    byte[] resumed = EDITOR.resume(paused, at(20)).document();
    READER.validate(paused);
    READER.validate(resumed);

    for (Watcher watcher : List.of(BOB, CAROL, NOBODY)) {
      Decision before = READER.read(RULES).decide(watcher, allowByDefault, NOW);
      Decision during = READER.read(paused).decide(watcher, allowByDefault, at(15));
      assertThat(during.validUntil()).isNull();
      assertThat(during.admitted()).isEqualTo(before.admitted());
      assertThat(List.of(grant(during, 5), grant(during, 15))).containsOnly(Grant.NOTHING);
      for (int asked : List.of(20, 1_000_000)) {
        Decision after = READER.read(resumed).decide(watcher, allowByDefault, at(asked));
        assertThat(after.ruleIds()).isEqualTo(before.ruleIds());
        assertThat(List.of(grant(after, 9), grant(after, 20))).containsOnly(grant(before, 0));
        assertThat(List.of(grant(after, 10), grant(after, 19))).containsOnly(Grant.NOTHING);
      }
    }
  }

  @Test
  void underEitherUriItHoldsForBothAndChangesNotWhoseRulesAreFollowed() throws Exception {
    Rules paused = READER.read(EDITOR.pause(null, NOW).document());
    Rules own = READER.read(RULES);

    for (PairedRules pair : List.of(new PairedRules(paused, own), new PairedRules(own, paused))) {
      assertThat(pair.followed()).isEqualTo(own);
      assertThat(pair.isPaused(NOW)).isTrue();
      assertThat(pair.decide(BOB, false, NOW).admitted()).isTrue();
      assertThat(grant(pair.decide(BOB, false, NOW), 0)).isEqualTo(Grant.NOTHING);
    }
  }

  @Test
  void pausingOrResumingTwiceChangesNothing() throws Exception {
    byte[] paused = EDITOR.pause(RULES, at(10)).document();
    assertThat(EDITOR.pause(paused, at(15)).changed()).isFalse();
    assertThat(EDITOR.resume(EDITOR.resume(paused, at(20)).document(), at(25)).changed()).isFalse();
  }

  @Test
  void manyPausesKeepTheDocumentSmallAndAllTheirFixesHidden() throws Exception {
    byte[] document = RULES;
    for (int i = 0; i < 40; i++) {
      document = EDITOR.pause(document, at(10 * i)).document();
      document = EDITOR.resume(document, at(10 * i + 5)).document();
    }

    assertThat(new String(document, UTF_8).split("<from>", -1)).hasSize(33);
    Decision after = READER.read(document).decide(NOBODY, false, at(400));
    for (int i = 0; i < 40; i++) {
      assertThat(grant(after, 10 * i + 4)).isEqualTo(Grant.NOTHING);
    }
    assertThat(grant(after, 385)).isEqualTo(Grant.UNRESTRICTED);
    assertThat(EDITOR.details(document)).hasSize(2);
  }

  @Test
  void aPauseWithOtherConditionsIsRefusedAndIfStoredIsABlock() throws Exception {
    byte[] document =
        document(override("r", IS_BOB).replace("</actions>", "<ls:pause/></actions>"));
    assertThatThrownBy(() -> READER.validate(document)).hasMessageContaining("pause needs");
    assertThat(READER.read(document).decide(BOB, true, NOW).admitted()).isFalse();
  }

  private static Instant at(int seconds) {
    return NOW.plusSeconds(seconds);
  }

  private static Grant grant(Decision decision, int taken) {
    return decision.grantFor(SOMEWHERE.at(at(taken)));
  }
}
