package org.locsip.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.accounts.LocalSecret;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.Login;
import org.locsip.it.harness.OnTheWire;
import org.locsip.it.harness.Peer;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.Tools;
import org.locsip.it.harness.Watch;
import org.locsip.it.harness.WildFly;
import org.locsip.it.harness.Xml;

/** Blocks that {@code locsip rules} and XCAP make, and what a grant keeps back, on the wire. */
class BlocksIT extends OnTheWire {
  private static final String EVE = "sip:eve@example.com";
  private static final String HERE = Xml.point(48.2, 16.37);
  private static final String EVERYBODY =
      Xml.rule("all", "<identity><many/></identity>", "allow", Xml.EVERYTHING);

  @TempDir Path scratch;

  @Deployment(testable = false)
  static EnterpriseArchive ear() {
    return WildFly.ear();
  }

  @Test
  void aBlockUnderTheSipUriHoldsForTheTelUriUntilItIsRemoved() throws Exception {
    String number = "tel:+15550171";
    Http.putRules(alice, Xml.allow(EVE));
    Http.putRules(number, Xml.allow(EVE, Xml.within(2_000)));
    pairWith(number);
    Watch eve = peer.subscribe(Request.subscribe(number, EVE)).started();

    assertThat(rules("block", alice, EVE))
        .contains("is blocked", "holds for " + number + " too")
        .hasLineCount(2);
    assertThat(eve.next().header("Subscription-State")).contains("terminated", "rejected");
    assertThat(status(alice, EVE)).isEqualTo(403);
    assertThat(status(number, EVE)).isEqualTo(403);

    rules("unblock", alice, EVE);
    assertThat(peer.fetch(Request.subscribe(alice, EVE)).text()).contains("48.2 16.37");
    assertThat(peer.fetch(Request.subscribe(number, EVE)).text()).contains(">2000<");
  }

  @Test
  void anImportIsAllOrNothingAndInForceAtOnce() throws Exception {
    Http.putRules(alice, Xml.allow(BOB));
    locsip("documents", "export", "all.jsonl");
    Path file = scratch.resolve("all.jsonl");
    String line =
        Files.readAllLines(file).stream()
            .filter(each -> each.contains("\"owner\":\"" + alice + '"'))
            .findAny()
            .orElseThrow();
    Http.putRules(alice, Xml.allow(EVE));
    Watch eve = peer.subscribe(Request.subscribe(alice, EVE)).started();

    Files.write(file, List.of(line, line.replace(alice, CAROL).replace("conditions", "terms")));
    assertThat(run("! \"$@\"", "documents", "import", "all.jsonl"))
        .contains("all.jsonl:2: " + CAROL, "terms", "nothing was imported");
    assertThat(status(alice, BOB)).isEqualTo(403);

    Files.writeString(file, line);
    assertThat(locsip("documents", "import", "all.jsonl")).contains("1 replaced");
    assertThat(status(alice, EVE)).isEqualTo(403);
    assertThat(eve.next().state()).contains("rejected");
    assertThat(WildFly.DATA.resolve("log/audit.log"))
        .content()
        .contains("documents-write target=" + alice);
  }

  @Test
  void aBlockUnderTheUriThatBorrowsHidesNoRule() throws Exception {
    String number = "tel:+15550172";
    Http.putRules(alice, EVERYBODY);
    pairWith(number);

    rules("block", number, "+15550173");
    Request both =
        Request.subscribe(alice, EVE).with("P-Asserted-Identity", "<" + EVE + ">, <tel:+15550173>");
    assertThat(peer.send(both).status()).isEqualTo(403);
    assertThat(peer.fetch(Request.subscribe(number, BOB)).text()).contains("48.2 16.37");

    rules("unblock", number, "+15550173");
    assertThat(peer.fetch(Request.subscribe(number, "tel:+15550173")).text())
        .contains("48.2 16.37");
  }

  @Test
  void theOperatorPairsANumberAndTheCommandsSayWhatHoldsForBoth() throws Exception {
    String number = "tel:+15550174";
    Http.putRules(alice, EVERYBODY);
    phone.at(HERE);

    assertThat(locsip("subscriber", "pair", alice, "+1-555-0174"))
        .contains(alice + " and " + number + " are one Target")
        .hasLineCount(1);
    Watch eve = peer.subscribe(Request.subscribe(number, EVE));
    assertThat(eve.next().text()).contains("48.2 16.37");
    assertThat(run("! \"$@\"", "subscriber", "pair", CAROL, number)).contains(alice, "Unpair them");

    rules("block", alice, EVE);
    assertThat(eve.next().state()).contains("rejected");
    assertThat(rules("explain", number, EVE))
        .contains("may not watch", "block-eve", "follows the rules of that URI");
    assertThat(run("! \"$@\"", "rules", "allow", number, EVE))
        .contains("not in force", "See the rules of " + alice);

    assertThat(locsip("subscriber", "unpair", number)).contains("separate Targets");
    assertThat(peer.fetch(Request.subscribe(number, EVE)).hasLocation()).isFalse();
    assertThat(Files.readString(WildFly.DATA.resolve("log/audit.log")))
        .contains(
            "subscriber-pair sip=" + alice + " tel=" + number,
            " paired sip=" + alice + " tel=" + number + " basis=operator",
            "pair-refused sip=" + CAROL + " tel=" + number,
            " unpaired sip=" + alice + " tel=" + number);
    HttpRequest.Builder stranger =
        HttpRequest.newBuilder(URI.create(Http.BASE + "/console/api/targets/" + alice + "/pair"));
    assertThat(Http.send(stranger.DELETE()).statusCode()).isEqualTo(401);
  }

  @Test
  void onlyTheCoresRegisterPairs() throws Exception {
    String number = "tel:+15550175";
    Http.putRules(alice, EVERYBODY);
    phone.at(HERE);
    Login command = new Login(LocalSecret.USER, LocalSecret.read(WildFly.DATA), "MD5");
    try (Peer untrusted = Peer.udpAt("127.0.0.2")) {
      untrusted.ok(command.sign(untrusted, Request.thirdPartyRegister(alice, number, 600)));
    }
    assertThat(status(number, EVE)).isEqualTo(403);

    peer.ok(Request.thirdPartyRegister(alice, number, 600));
    peer.ok(Request.thirdPartyRegister(CAROL, number, 600));
    assertThat(peer.fetch(Request.subscribe(number, EVE)).text()).contains("48.2 16.37");
    assertThat(locsip("subscriber", "show", number)).contains(alice, "by a registration");

    peer.ok(Request.thirdPartyRegister(alice, number, 0));
    assertThat(status(number, EVE)).isEqualTo(403);
  }

  @Test
  void aFinalDotChangesNothing() throws Exception {
    Http.putRules(alice, allExcept(EVE + "."));
    assertThat(status(alice, EVE)).isEqualTo(403);

    rules("block", alice + ".", BOB + ".");
    assertThat(status(alice, BOB)).isEqualTo(403);
    assertThat(status(alice, BOB + ".")).isEqualTo(403);
    phone.at(HERE);
    assertThat(peer.fetch(Request.subscribe(alice + ".", CAROL)).text()).contains("48.2 16.37");
  }

  @Test
  void aNameWithAnInvisibleCharacterIsRefused() throws Exception {
    String pasted = "sip:%E2%80%8Beve@example.com";
    HttpResponse<String> answer =
        Http.send(
            Http.xcap(alice, Http.rulesPath(alice))
                .header("Content-Type", "application/auth-policy+xml")
                .PUT(
                    HttpRequest.BodyPublishers.ofString(
                        Xml.ruleset(allExcept("sip:\u200beve@example.com")))));
    assertThat(answer.statusCode()).isEqualTo(409);
    assertThat(answer.body()).contains("U+200B");
    assertThat(run("! \"$@\"", "rules", "block", alice, pasted)).contains("U+200B");

    Http.putRules(alice, EVERYBODY);
    assertThat(status(alice, pasted)).isEqualTo(400);
  }

  @Test
  void aWildcardBlocksTheDomain() throws Exception {
    String domain = "<identity><many domain='example.org'/></identity>";
    Http.putRules(alice, Xml.rule("work", domain, "allow", Xml.EVERYTHING), Xml.allow(BOB));
    peer.fetch(Request.subscribe(alice, "sip:dave@example.org"));

    rules("block", alice, "*@example.org");
    assertThat(status(alice, "sip:dave@example.org")).isEqualTo(403);
    peer.fetch(subscribe());
  }

  @Test
  void aFixFromBeforeARulesPeriodIsNotShown() {
    Instant start = Instant.now().minusSeconds(60);
    String period =
        "<validity><from>%s</from><until>%s</until></validity>"
            .formatted(start, start.plusSeconds(3_600));
    Http.putRules(alice, Xml.rule("day", Xml.one(BOB) + period, "allow", Xml.EVERYTHING));
    phone.publish(Xml.pidf(HERE, start.minusSeconds(8 * 3_600)));
    assertThat(peer.fetch(subscribe()).text()).doesNotContain("48.2 16.37");
    assertThat(peer.fetch(Request.subscribe(alice, alice)).text()).contains("48.2 16.37");

    phone.at(HERE);
    assertThat(peer.fetch(subscribe()).text()).contains("48.2 16.37");
  }

  @Test
  void thePublishersNoteGoesOnlyWithTheExactLocation() {
    Http.putRules(alice, Xml.allow(BOB), Xml.allow(CAROL, Xml.within(2_000)));
    String note = "<gp:usage-rules><gp:note-well>Graben 7</gp:note-well></gp:usage-rules>";
    phone.publish(Xml.pidf(HERE).replace("<gp:usage-rules/>", note));
    assertThat(peer.fetch(subscribe()).text()).contains("Graben");
    assertThat(peer.fetch(Request.subscribe(alice, CAROL)).text())
        .contains(">2000<")
        .doesNotContain("Graben");
  }

  private static String allExcept(String watcher) {
    return EVERYBODY.replace("<many/>", "<many><except id='" + watcher + "'/></many>");
  }

  private void pairWith(String number) {
    peer.ok(
        Request.publish(alice, Xml.pidf(HERE))
            .with("P-Asserted-Identity", "<" + alice + ">, <" + number + ">"));
  }

  private int status(String target, String watcher) {
    return peer.send(Request.subscribe(target, watcher)).status();
  }

  private String rules(String... arguments) throws Exception {
    return locsip(Stream.concat(Stream.of("rules"), Stream.of(arguments)).toArray(String[]::new));
  }

  private String locsip(String... arguments) throws Exception {
    return run("\"$@\"", arguments);
  }

  /** The shell script gets the command line as its arguments, and must succeed. */
  private String run(String script, String... arguments) throws Exception {
    List<String> command =
        new ArrayList<>(
            List.of(
                "env",
                "LOCSIP_NO_BUILD=1",
                "LOCSIP_DATA=" + WildFly.DATA,
                "LOCSIP_HTTP_PORT=" + WildFly.HTTP_PORT,
                "JAVA_HOME=" + System.getProperty("java.home"),
                "sh",
                "-c",
                script,
                "sh",
                WildFly.PROJECT.resolve("bin/locsip").toString()));
    command.addAll(List.of(arguments));
    return Tools.run(scratch, command);
  }
}
