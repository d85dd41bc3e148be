package org.locsip.client;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.locsip.client.ScriptedServer.ALICE;
import static org.locsip.client.TestSubscriber.HEX;
import static org.locsip.client.TestSubscriber.NEXT_NONCE;
import static org.locsip.client.TestSubscriber.NONCE;

import java.io.IOException;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.client.ScriptedServer.Message;

/** IMS registration with Digest AKA (RFC 3310). */
class AkaTest extends ScriptedTerminal {
  @Test
  void aTerminalRegistersIsChallengedAgainAndDeregisters() throws Exception {
    Future<LocationClient> opened = open(TestSubscriber.sim(0));
    Message first = server.next();
    assertThat(first.header("Authorization"))
        .isEqualTo(
            "Digest username=\"%s\", realm=\"example.com\", nonce=\"\", uri=\"sip:example.com\", response=\"\"",
            IMPI);
    assertThat(first.header("Expires")).isEqualTo("600000");
    assertThat(first.header("Supported")).isEqualTo("path, outbound");
    assertThat(first.header("Contact")).contains("+g.oma.locsip", "+sip.instance=", "reg-id=1");
    challenge(server, first, NONCE);
    Message second = server.next();
    assertProves(second, NONCE, TestSubscriber.RES);
    server.answer(
        second,
        200,
        "Contact: " + second.header("Contact") + ";expires=1",
        "Service-Route: <sip:orig@scscf.invalid;lr>");
    opened.get();

    Message regEvent = server.next();
    assertThat(regEvent.line()).isEqualTo("SUBSCRIBE " + BOB + " SIP/2.0");
    assertThat(regEvent.header("Event")).isEqualTo("reg");
    assertThat(regEvent.header("Route")).endsWith("<sip:orig@scscf.invalid;lr>");
    assertThat(regEvent.header("P-Asserted-Identity")).isEmpty();
    server.answer(regEvent, 489);

    challenge(server, server.next(), NEXT_NONCE);
    Message refresh = server.next();
    assertProves(refresh, NEXT_NONCE, TestSubscriber.NEXT_RES);
    server.answer(refresh, 200);
    assertThat(server.next().header("Event")).isEqualTo("reg");

    closeClient();
    Message last = server.next();
    assertThat(last.header("Expires")).isEqualTo("0");
    assertProves(last, NEXT_NONCE, TestSubscriber.NEXT_RES);
  }

  @Test
  void aStaleSequenceNumberIsResynchronized() throws Exception {
    Future<LocationClient> opened = open(TestSubscriber.sim(TestSubscriber.SQN));
    challenge(server, server.next(), NONCE);
    Message outOfSync = server.next();
    assertThat(Base64.getDecoder().decode(field(outOfSync, "auts")))
        .isEqualTo(HEX.parseHex(TestSubscriber.AUTS));
    assertProves(outOfSync, NONCE, "");
    challenge(server, outOfSync, NEXT_NONCE);
    Message third = server.next();
    assertThat(third.header("Authorization")).doesNotContain("auts");
    assertProves(third, NEXT_NONCE, TestSubscriber.NEXT_RES);
    server.answer(third, 200);
    assertThat(opened.get().identities()).containsExactly(BOB);
  }

  @ParameterizedTest
  @ValueSource(strings = {"J1U8vpY3qJ0hiuZNrke/NVXzKLQ1d7m5Sp/6w1Tfr7M=", "c2hvcnQ=", "no base64"})
  void aNetworkThatFailsItsMacIsRefusedEvenIfItAccepts(String nonce) throws Exception {
    Future<LocationClient> opened = open(TestSubscriber.sim(0));
    challenge(server, server.next(), nonce);
    Message refusal = server.next();
    assertThat(refusal.header("Authorization")).contains("response=\"\"").doesNotContain("auts");
    server.answer(refusal, 200);
    assertThatThrownBy(opened::get).cause().hasMessageContaining("the SIM has refused");
    assertThat(server.hasNoRequest()).isTrue();
  }

  @Test
  void onlyTwoInvalidChallengesGetAReply() throws Exception {
    Future<LocationClient> opened = open(TestSubscriber.sim(TestSubscriber.SQN));
    for (int i = 0; i < 3; i++) {
      challenge(server, server.next(), NONCE);
    }
    assertThatThrownBy(opened::get).cause().hasMessageStartingWith("401");
    assertThat(server.hasNoRequest()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aNetworkWithoutAFreshChallengeIsRefused(boolean replays) throws Exception {
    Future<LocationClient> opened = open(TestSubscriber.sim(TestSubscriber.SQN));
    if (replays) {
      challenge(server, server.next(), NONCE);
    }
    server.answer(server.next(), 200);
    assertThatThrownBy(opened::get).cause().hasMessageContaining("has not proved itself");
  }

  @Test
  void aSimThatFailsIsNamed() throws Exception {
    Future<LocationClient> opened =
        open(
            (rand, autn) -> {
              throw new IOException("no card");
            });
    challenge(server, server.next(), NONCE);
    assertThatThrownBy(opened::get).cause().hasMessageContainingAll("SIM", "no card");
  }

  @Test
  void aBarredIdentityOnlyRegisters() throws Exception {
    Message regEvent = registered("P-Associated-URI: <sip:robert@example.com>, <tel:+15550100>");
    assertThat(client().identities()).containsExactly("sip:robert@example.com", "tel:+15550100");
    assertThat(regEvent.line()).startsWith("SUBSCRIBE sip:robert@example.com ");
    assertThat(watch(Query.of(ALICE)).header("P-Preferred-Identity"))
        .isEqualTo("<sip:robert@example.com>");
  }

  @Test
  void aProxyWithoutOutboundGetsAPlainRegistration() throws Exception {
    Future<LocationClient> opened = open(ANY_CHALLENGE);
    server.answer(server.next(), 439);
    accept(server);
    opened.get();
    assertThat(register.header("Contact")).doesNotContain("reg-id");
  }

  private static void assertProves(Message request, String nonce, String res) throws Exception {
    String secret = md5(IMPI + ":example.com:" + new String(HEX.parseHex(res), ISO_8859_1));
    String counted = field(request, "nc") + ":" + field(request, "cnonce") + ":auth:";
    assertThat(field(request, "response"))
        .isEqualTo(md5(secret + ":" + nonce + ":" + counted + md5("REGISTER:sip:example.com")));
    assertThat(field(request, "algorithm")).isEqualTo("AKAv1-MD5");
  }

  private static String field(Message request, String name) {
    return request.header("Authorization").replaceFirst(".* " + name + "=\"?([^\",]*).*", "$1");
  }

  private static String md5(String text) throws Exception {
    return HEX.formatHex(MessageDigest.getInstance("MD5").digest(text.getBytes(ISO_8859_1)));
  }
}
