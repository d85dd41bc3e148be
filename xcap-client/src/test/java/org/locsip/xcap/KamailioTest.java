package org.locsip.xcap;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.xcap.Samples.ALICE;
import static org.locsip.xcap.Samples.BOB;
import static org.locsip.xcap.Samples.CAROL;
import static org.locsip.xcap.Samples.LIMITS;
import static org.locsip.xcap.Samples.LISTS;
import static org.locsip.xcap.Samples.READER;
import static org.locsip.xcap.Samples.RULES;
import static org.locsip.xcap.Samples.admits;
import static org.locsip.xcap.Samples.allowing;
import static org.locsip.xcap.Samples.entry;
import static org.locsip.xcap.Samples.failure;
import static org.locsip.xcap.Samples.is;
import static org.locsip.xcap.Samples.list;
import static org.locsip.xcap.Samples.lists;
import static org.locsip.xcap.Samples.named;
import static org.locsip.xcap.Samples.onList;
import static org.locsip.xcap.Samples.rule;
import static org.locsip.xcap.Samples.ruleset;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.location.identity.UserId;
import org.locsip.policy.Rules;

/** Against an XDMS that we did not write. */
@Timeout(60)
class KamailioTest {
  @TempDir Path folder;
  @AutoClose private Kamailio kamailio;
  @AutoClose private XcapClient client;
  @AutoClose private RulesClient rules;

  @BeforeEach
  void start() throws Exception {
    kamailio = new Kamailio(folder);
    client = new XcapClient(loggingInWith(Kamailio.PASSWORD), LIMITS);
    rules = new RulesClient(loggingInWith(Kamailio.PASSWORD), List.of(), READER, LIMITS);
  }

  private Xdms loggingInWith(String password) {
    return new Xdms(kamailio.root(), false, new Xdms.Login("server", password), null);
  }

  private void put(XcapUri uri, String body) {
    client.put(uri, ALICE, body.getBytes(UTF_8)).join();
  }

  @Test
  void followsRulesAndListsAsTheyAreEdited() {
    assertThat(rules.rules(ALICE).join()).isSameAs(Rules.NONE);

    put(LISTS, lists(list("friends", entry(BOB))));
    put(RULES, ruleset(rule("r", onList(named(LISTS, "friends").under(kamailio.root())), "allow")));
    Rules first = rules.rules(ALICE).join();
    assertThat(admits(first, BOB)).isTrue();
    assertThat(rules.rules(ALICE).join()).isSameAs(first);

    put(named(LISTS, "friends"), list("friends", entry(CAROL)));
    Rules second = rules.rules(ALICE).join();
    assertThat(admits(second, BOB)).isFalse();
    assertThat(admits(second, CAROL)).isTrue();

    assertThat(client.delete(RULES, ALICE).join()).isTrue();
    assertThat(rules.rules(ALICE).join()).isSameAs(Rules.NONE);
  }

  @Test
  void readsAndDeletesNodes() {
    put(LISTS, lists(list("a", entry(BOB)), list("b", entry(CAROL))));
    assertThat(client.get(named(LISTS, "b"), ALICE).join().orElseThrow().text())
        .contains(CAROL.uri())
        .doesNotContain(BOB.uri());
    assertThat(client.delete(named(LISTS, "b"), ALICE).join()).isTrue();
    assertThat(client.get(named(LISTS, "b"), ALICE).join()).isEmpty();
  }

  @Test
  void anUpdateStartsAgainAfterAnotherWriter() {
    client.update(RULES, ALICE, absent -> allowing(ALICE).getBytes(UTF_8)).join();
    AtomicInteger edits = new AtomicInteger();
    client
        .update(
            RULES,
            ALICE,
            present -> {
              if (edits.incrementAndGet() == 1) {
                put(RULES, allowing(BOB));
              }
              String added = rule("more", is(CAROL), "allow") + "</ruleset>";
              return present.orElseThrow().text().replace("</ruleset>", added).getBytes(UTF_8);
            })
        .join();
    assertThat(edits).hasValue(2);
    Rules both = rules.rules(ALICE).join();
    assertThat(List.of(BOB, CAROL)).allMatch(watcher -> admits(both, watcher));
  }

  @Test
  void manyTargetsAreAskedForAtOnce() {
    List<CompletableFuture<Rules>> asked =
        IntStream.range(0, 100)
            .mapToObj(i -> rules.rules(new UserId("sip:+1555" + i + "@example.com")))
            .toList();
    assertThat(asked).allMatch(answer -> answer.join() == Rules.NONE);
  }

  @Test
  void aWrongPasswordOrAStoppedServerIsAFailure() throws Exception {
    try (RulesClient wrong = new RulesClient(loggingInWith("wrong"), List.of(), READER, LIMITS)) {
      assertThat(failure(wrong.rules(ALICE))).hasMessageContaining("401");
    }
    assertThat(rules.rules(ALICE).join()).isSameAs(Rules.NONE);
    kamailio.close();
    assertThat(failure(rules.rules(ALICE))).isInstanceOf(XcapException.class);
  }
}
