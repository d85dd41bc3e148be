package org.locsip.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.client.ScriptedServer.ALICE;

import java.time.Duration;
import java.util.Map;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.client.ScriptedServer.Message;

/** SigComp between a terminal and its P-CSCF (RFC 3486, RFC 5049). */
class CompressionTest extends ScriptedTerminal {
  @ParameterizedTest
  @ValueSource(strings = {"", ";transport=tcp"})
  void bothDirectionsAreCompressed(String transport) throws Exception {
    compressOver(transport);
    Message regEvent = registered();
    String id = register.header("Contact").replaceFirst(".*instance=\"<(.*)>.*", "$1");
    assertThat(regEvent.header("Via")).contains(";comp=sigcomp;sigcomp-id=\"" + id + '"');
    assertThat(regEvent.header("Contact")).contains(";comp=sigcomp;sigcomp-id=" + id + ">");
    assertThat(register.wireBytes()).isLessThan(register.text().length() / 2);
    Message subscribe = watch(Query.of(ALICE));
    Message answer =
        server.answerTo(
            subscribe, 1, ScriptedServer.pidf(1), ScriptedServer.ACTIVE, ScriptedServer.PIDF);
    assertThat(answer.isCompressed()).isTrue();
    expect("Located 1");
  }

  @Test
  void aTerminalOffersItAndBeginsOnceTheProxyHas() throws Exception {
    server.speakSigComp();
    Future<LocationClient> opened = open(ANY_CHALLENGE);
    Message first = server.next();
    assertThat(first.isCompressed()).isFalse();
    challenge(server, first, TestSubscriber.NONCE);
    Message second = server.next();
    assertThat(second.isCompressed()).isTrue();
    server.answer(second, 200);
    opened.get();
  }

  @Test
  void aProxyThatDoesNotTakeTheOfferNeverGetsIt() throws Exception {
    assertThat(registered().isCompressed()).isFalse();
    assertThat(server.dropped).hasValue(0);
  }

  @Test
  void silenceLeadsToPlainSip() throws Exception {
    builder = LocationClient.builder(server.uri() + ";comp=sigcomp", BOB);
    builder.timeout(Duration.ofSeconds(2));
    assertThat(watch(Query.of(ALICE)).isCompressed()).isFalse();
    int dropped = server.dropped.get();
    assertThat(dropped).isPositive();
    watch(Query.of(ALICE));
    assertThat(server.dropped).hasValue(dropped);
  }

  @Test
  void aProxyThatHasLostItsStateGetsTheRetransmission() throws Exception {
    compressOver("");
    registered();
    watch(Query.of(ALICE));
    server.speakSigComp();
    assertThat(watch(Query.of(ALICE)).isCompressed()).isTrue();
    assertThat(server.dropped.get()).isPositive();
  }

  @Test
  void whatIsTooLargeTakesAPlainConnection() throws Exception {
    compressOver(";transport=tcp");
    registered();
    Map<String, MimeObject> plan = Map.of("plan", new MimeObject("image/png", new byte[70_000]));
    Future<Duration> published =
        meanwhile(() -> client().publication(BOB, Duration.ofHours(1)).publish(new byte[1], plan));
    Message publish = server.next();
    assertThat(publish.isCompressed()).isFalse();
    assertThat(publish.header("Via")).doesNotContain("sigcomp");
    server.answer(publish, 200);
    published.get();
    assertThat(watch(Query.of(ALICE)).source()).isEqualTo(register.source());
  }

  private void compressOver(String transport) throws Exception {
    server.speakSigComp();
    server.listen(null);
    builder = LocationClient.builder(server.uri() + transport + ";comp=sigcomp", BOB);
  }
}
