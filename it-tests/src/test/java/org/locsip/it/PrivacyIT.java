package org.locsip.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.it.harness.Xml.circle;
import static org.locsip.it.harness.Xml.point;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.junit.jupiter.api.Test;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.Message;
import org.locsip.it.harness.OnTheWire;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.Watch;
import org.locsip.it.harness.WildFly;
import org.locsip.it.harness.Xml;

/** The rules in the built-in XDMS, and what they let through. */
class PrivacyIT extends OnTheWire {
  private static final String PSAP = "sip:psap@example.com";

  @Deployment(testable = false)
  static EnterpriseArchive ear() {
    return WildFly.ear("locsip.emergency.clients=" + PSAP);
  }

  @Test
  void eachWatcherSeesOnlyItsGrant() {
    String city =
        "<gp:provide-location profile='civic-transformation'>"
            + "<lp:provide-civic>city</lp:provide-civic></gp:provide-location>";
    String dave = "sip:dave@example.com";
    String erin = "sip:erin@example.com";
    Http.putRules(
        alice,
        Xml.allow(BOB),
        Xml.allow(CAROL, Xml.within(2_000)),
        Xml.allow(dave, city),
        Xml.allow(erin, ""));
    Message unknown = peer.fetch(subscribe());
    String address = Xml.civic("<country>AT</country><A3>Wien</A3><RD>Graben</RD>");
    phone.publish(
        Xml.pidf(circle(48.20871, 16.36971, 9) + address, "<gp:method>GPS</gp:method>", ""));

    assertThat(peer.fetch(subscribe()).text()).contains("48.20871", "Graben", "GPS");
    assertThat(peer.fetch(Request.subscribe(alice, CAROL)).text())
        .contains(">2000<")
        .doesNotContain("48.20871", "Wien", "GPS");
    assertThat(peer.fetch(Request.subscribe(alice, dave)).text())
        .contains("Wien")
        .doesNotContain("pos>", "Graben", "GPS");
    Message withheld = peer.fetch(Request.subscribe(alice, erin));
    assertThat(withheld.text()).isEqualTo(unknown.text());
    assertThat(withheld.header("SIP-ETag")).isEqualTo(unknown.header("SIP-ETag"));
  }

  /** Had the retransmissions gone on, their timeout would have ended it without a last NOTIFY. */
  @Test
  void aBlockEndsTheRetransmissionsOfAnUnansweredNotify() {
    Http.putRules(alice, Xml.allow(BOB));
    phone.at(point(1, 0));
    peer.answerAutomatically(false);
    Watch watch = peer.subscribe(subscribe());
    assertThat(watch.next().latitude()).isEqualTo(1);

    Http.putRules(alice, Xml.block(BOB));

    Message last = watch.next();
    peer.answer(last, 200);
    assertThat(last.state()).isEqualTo("terminated;reason=rejected");
    assertThat(last.hasLocation()).isFalse();
  }

  /**
   * Each fix has its number in its longitude. One whose PUBLISH began after the PUT was answered
   * must not be seen exactly; the subscription has been getting others all along.
   */
  @Test
  void noNotifyFollowsOldRulesOnceThePutIsAnswered() {
    allowBob();
    Watch watch = peer.subscribe(subscribe()).started();
    AtomicInteger begun = new AtomicInteger();
    AtomicBoolean moving = new AtomicBoolean(true);
    CompletableFuture<Void> mover =
        CompletableFuture.runAsync(
            () -> {
              while (moving.get() && begun.get() < 170_000) {
                phone.at(circle(10, begun.incrementAndGet() / 1e3, 7));
              }
            });
    try {
      for (int round = 0; round < 15; round++) {
        Message notify = watch.next();
        while (!isExact(notify)) {
          notify = watch.next();
        }
        Http.putRules(alice, Xml.allow(BOB, Xml.within(500)));
        int lastBefore = begun.get();
        for (int obscured = 0; obscured < 3; notify = watch.next()) {
          if (isExact(notify)) {
            assertThat(obscured).as("obscured ones before an exact one").isZero();
            assertThat(Math.round(notify.longitude() * 1e3)).isLessThanOrEqualTo(lastBefore);
          } else {
            obscured++;
          }
        }
        allowBob();
      }
    } finally {
      moving.set(false);
      mover.join();
    }
  }

  private static boolean isExact(Message notify) {
    return notify.text().contains(">7<");
  }

  @Test
  void blockingOrDeletingTheRulesEndsASubscriptionAtOnce() {
    List<Runnable> changes =
        List.of(
            () -> Http.putRules(alice, Xml.block(BOB)),
            () -> Http.delete(alice, Http.rulesPath(alice)));
    for (Runnable change : changes) {
      allowBob();
      Watch watch = peer.subscribe(subscribe()).started();
      change.run();
      phone.at(point(1, 2));
      Message last = watch.next();
      assertThat(last.state()).isEqualTo("terminated;reason=rejected");
      assertThat(last.body()).isEmpty();
      assertRefused(peer.send(subscribe()), 403, "do not admit");
    }
  }

  @Test
  void aChangeToAListReachesTheRulesThatReferToIt() {
    String path = "resource-lists/users/" + alice + "/index";
    String lists =
        "<resource-lists xmlns='urn:ietf:params:xml:ns:resource-lists'>"
            + "<list name='friends'><entry uri='%s'/></list></resource-lists>";
    String anchor =
        Http.XCAP_ROOT + "/" + path + "/~~/resource-lists/list%5B@name=%22friends%22%5D";
    String friends = "<oma:external-list><oma:entry anc='" + anchor + "'/></oma:external-list>";
    Http.put(alice, path, "application/resource-lists+xml", lists.formatted(BOB));
    Http.putRules(alice, Xml.rule("friends", friends, "allow", Xml.EVERYTHING));
    Watch watch = peer.subscribe(subscribe()).started();

    Http.put(alice, path, "application/resource-lists+xml", lists.formatted(CAROL));
    assertThat(watch.next().state()).isEqualTo("terminated;reason=rejected");
    peer.subscribe(Request.subscribe(alice, CAROL));
  }

  @Test
  void aNumberAndANameAreOneTargetOncePublishedTogether() {
    allowBob();
    Request byNumber = Request.subscribe("sip:+1-555-0142@example.com;user=phone", BOB);
    assertRefused(peer.send(byNumber), 403, "do not admit");
    String both = "<" + alice + ">, <tel:+15550142>";
    peer.ok(Request.publish(alice, Xml.pidf(point(1, 2))).with("P-Asserted-Identity", both));
    assertThat(peer.fetch(byNumber).latitude()).isEqualTo(1);
  }

  @Test
  void theAuditLogSaysWhoWasLetInAndNoLogSaysWhere() throws IOException {
    Http.putRules(alice, Xml.allow(BOB), Xml.block(PSAP));
    phone.at(point(47.123456, 15.654321));
    assertRefused(
        peer.send(Request.publish(alice, Xml.pidf(point(147.123456, 0)))), 400, "latitude");
    peer.fetch(subscribe());
    assertRefused(peer.send(Request.subscribe(alice, PSAP)), 403, "do not admit");
    Request pretender = Request.subscribe(alice, CAROL).with("Priority", "emergency");
    assertRefused(peer.send(pretender), 403, "do not admit");
    assertThat(peer.fetch(Request.subscribe(alice, PSAP).with("Priority", "emergency")).latitude())
        .isEqualTo(47.123456);

    List<String> audit = Files.readAllLines(WildFly.DATA.resolve("log/audit.log"));
    String about = " target=" + alice + " watcher=";
    assertThat(
            audit.stream().filter(line -> line.contains(alice)).map(line -> line.split(" ", 2)[1]))
        .containsExactly(
            "admitted" + about + BOB + " anonymous=false rules=allow-sip-bob-example-com",
            "refused" + about + PSAP + " anonymous=false rules=block-sip-psap-example-com",
            "refused" + about + CAROL + " anonymous=false rules=-",
            "emergency" + about + PSAP + " anonymous=false rules=-");
    assertThat(WildFly.DATA.resolve("log/server.log"))
        .content()
        .contains("SIP on")
        .doesNotContain("47.123456");
  }
}
