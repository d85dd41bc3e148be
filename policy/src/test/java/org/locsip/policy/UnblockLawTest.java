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
import static org.locsip.policy.Documents.READER;
import static org.locsip.policy.Documents.between;
import static org.locsip.policy.Documents.civic;
import static org.locsip.policy.Documents.document;
import static org.locsip.policy.Documents.geo;
import static org.locsip.policy.Documents.listed;
import static org.locsip.policy.Documents.override;
import static org.locsip.policy.Documents.rule;
import static org.locsip.policy.Documents.rules;
import static org.locsip.policy.Documents.watcher;

import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.locsip.location.identity.UserId;
import org.locsip.policy.edit.RulesEditor;

/** A block refuses only its watcher, and unblock gives everybody the decision that they had. */
class UnblockLawTest {
  private static final RulesEditor EDITOR = new RulesEditor(READER.xml(), READER.users());
  private static final Watcher BOTH = watcher("sip:bob@example.com", "tel:+15550101");
  private static final List<Watcher> WATCHERS =
      List.of(
          BOB, BOTH, new Watcher(BOTH.identities(), true), watcher("tel:+15550101"), CAROL, NOBODY);
  private static final List<String> CONDITIONS =
      List.of(
          IS_BOB,
          "<identity><one id='tel:+15550101'/><one id='sip:bob@example.com.'/></identity>",
          "<identity><many domain='example.com'/></identity>",
          "<identity><many><except id='sip:bob@example.com'/></many></identity>",
          listed("list"),
          listed("lost"),
          OTHERS,
          ANONYMOUS,
          "");

  @Property(seed = "4745", tries = 300)
  void blockThenUnblockChangesNoDecisionUnderEitherUri(
      @ForAll long seed, @ForAll boolean allowByDefault) throws Exception {
    Random random = new Random(seed);
    byte[] before = anyDocument(random);
    Rules alias = read(anyDocument(random));
    String name =
        anyOf(random, List.of("sip:bob@example.com", "tel:+15550101", "sip:*@example.com"));
    RulesEditor.Edit block = EDITOR.block(before, new UserId(name));
    byte[] unblocked = EDITOR.unblock(block.document(), new UserId(name)).document();
    assertThat(block.changed()).isTrue();

    List<PairedRules> original = bothUris(before, alias);
    List<PairedRules> blocked = bothUris(block.document(), alias);
    List<PairedRules> restored = bothUris(unblocked, alias);
    for (int uri = 0; uri < 2; uri++) {
      for (Watcher watcher : WATCHERS) {
        Decision had = original.get(uri).decide(watcher, allowByDefault, NOW);
        Decision meanwhile = blocked.get(uri).decide(watcher, allowByDefault, NOW);
        if (watcher.identities().contains(new UserId(name.replace("*", "bob")))) {
          assertThat(meanwhile.admitted()).isFalse();
        } else {
          assertThat(meanwhile).isEqualTo(had);
        }
        assertThat(restored.get(uri).decide(watcher, allowByDefault, NOW)).isEqualTo(had);
      }
    }
  }

  /** Null for none. It has no block of the kind that the editor writes. */
  private static byte[] anyDocument(Random random) {
    String[] rules = new String[random.nextInt(5)];
    for (int i = 0; i < rules.length; i++) {
      String conditions = anyOf(random, CONDITIONS);
      String period =
          anyOf(
              random,
              List.of(
                  between("2030-01-01T00:00:00Z", "2031-01-01T00:00:00Z"),
                  between("2031-01-01T00:00:00Z", "2032-01-01T00:00:00Z")));
      rules[i] =
          random.nextInt(8) == 0
              ? override("r" + i, conditions + period)
              : rule(
                  "r" + i,
                  conditions + (random.nextInt(4) == 0 ? period : ""),
                  anyOf(random, List.of("allow", "allow", "block", "")),
                  anyOf(random, List.of(ALL, geo(2_000), civic("city"))));
    }
    return random.nextInt(4) == 0 ? null : document(rules);
  }

  private static List<PairedRules> bothUris(byte[] document, Rules alias) throws Exception {
    Rules own = read(document);
    return List.of(new PairedRules(own, alias), new PairedRules(alias, own));
  }

  private static Rules read(byte[] document) throws Exception {
    return document == null
        ? Rules.NONE
        : READER.read(document).withLists(Map.of("list", new ListMembers(BOB.identities(), true)));
  }

  private static String anyOf(Random random, List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
