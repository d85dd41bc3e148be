package org.locsip.enablers.diameter;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.enablers.diameter.TestPeer.CAPABILITIES;
import static org.locsip.enablers.diameter.TestPeer.DISCONNECT;
import static org.locsip.enablers.diameter.TestPeer.await;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The connection to a peer that is slow, down, or sends malformed messages. */
class DiameterTest {
  private final TestPeer remote = new TestPeer();
  private final MeterRegistry meters = new SimpleMeterRegistry();
  private Diameter diameter;
  private Peer peer;
  private int requests;

  @AfterEach
  void close() {
    diameter.close();
    remote.close();
  }

  @Test
  void twoApplicationsAtOneAddressShareAConnection() {
    make(Duration.ofSeconds(30));
    Peer zn =
        diameter.peers(DiameterApplication.ZN, "example.com", List.of(remote.address())).get(0);
    open();

    assertThat(zn.isOpen()).isTrue();
    assertThat(remote.received(CAPABILITIES)).hasSize(1);
    Wire hello = remote.received(CAPABILITIES).get(0);
    assertThat(hello.text(264)).isEqualTo("ls.example.com");
    assertThat(hello.all(257)).containsExactly(new byte[] {0, 1, 127, 0, 0, 1});
    assertThat(hello.number(259)).isEqualTo(3);
    assertThat(hello.number(260, 258)).isEqualTo(16_777_220);
    assertThat(hello.all(265)).containsExactly(Wire.int32(10_415));
  }

  @Test
  void startsWhileThePeerIsDownAndConnectsEachTimeItIsBack() {
    remote.close();
    make(Duration.ofSeconds(30));
    diameter.start();
    for (int round = 0; round < 2; round++) {
      assertThat(ask()).isCompletedWithValue(new DiameterReply.None("not connected", false));
      assertThat(meters.get("locsip.diameter.peer.open").gauge().value()).isZero();

      remote.reopen();
      assertServes();
      assertThat(meters.get("locsip.diameter.peer.open").gauge().value()).isOne();

      remote.close();
      await("the loss", () -> !peer.isOpen());
    }
    assertThat(meters.get("locsip.diameter.requests").tag("outcome", "success").timer().count())
        .isEqualTo(2);
  }

  @Test
  void reconnectsAfterDisconnectPeerAndSendsOneOnClose() {
    make(Duration.ofSeconds(30));
    open();
    remote.awaitOpen();

    remote.send(Wire.request(DISCONNECT, Wire.avp(273, Wire.int32(0))));
    await("a new connection", () -> remote.received(CAPABILITIES).size() == 2);
    await("the answer", () -> remote.received(DISCONNECT).size() == 1);
    assertThat(remote.received(DISCONNECT).get(0).number(268)).isEqualTo(2001);
    assertServes();

    diameter.close();
    await("our leave", () -> remote.received(DISCONNECT).stream().anyMatch(Wire::isRequest));
    assertThat(ask()).isCompletedWithValue(new DiameterReply.None("not connected", false));
  }

  @Test
  void aLateAnswerIsTakenForNoOtherRequest() {
    make(Duration.ofSeconds(2));
    open();
    remote.answer(TestPeer.SILENCE);
    assertThat(ask().join()).isEqualTo(new DiameterReply.None("no answer in 2000 ms", true));

    byte[] late = remote.awaitRequests(1).get(0).answer(Wire.result(5012));
    remote.answer(request -> Wire.join(late, TestPeer.SUCCESS.apply(request)));
    assertServes();
  }

  @Test
  void aPeerThatStopsReadingBlocksNobodyAndOnlySoManyWait() {
    make(Duration.ofSeconds(30));
    open();
    CompletableFuture<byte[]> never = new CompletableFuture<>();
    remote.answer(request -> never.join());

    DiameterRequest large =
        new DiameterRequest("1", 1, false, avps -> avps.bytes(AvpCode.base(1), new byte[60_000]));
    List<CompletableFuture<DiameterReply>> waiting =
        Stream.generate(() -> peer.ask(large)).limit(Peer.MAX_WAITING).toList();
    assertThat(waiting).noneMatch(CompletableFuture::isDone);
    assertThat(ask()).isCompletedWithValue(new DiameterReply.None("too many requests wait", false));

    remote.close();
    never.complete(new byte[0]);
    assertThat(waiting)
        .extracting(CompletableFuture::join)
        .containsOnly(new DiameterReply.None("the connection was lost", true));
    remote.answer(TestPeer.SUCCESS).reopen();
    assertServes();
  }

  @Test
  void recoversFromEachKindOfMalformedMessage() {
    make(Duration.ofSeconds(2));
    open();
    byte[] unpadded = Arrays.copyOf(Wire.avp(1, new byte[1]), 9);
    List<Function<Wire, byte[]>> nonsense =
        List.of(
            request -> "HTTP/1.1 400 Bad Request\r\n\r\n".getBytes(UTF_8),
            request -> new byte[] {1, 0, 0, 0},
            request -> new byte[] {1, -1, -1, -4},
            request -> request.bareAnswer(unpadded),
            request -> request.answer(Wire.avp(297, unpadded)),
            request -> request.answer(new byte[8]),
            request -> request.answer(),
            request -> request.answer(Wire.result(7)),
            request -> request.answer(Wire.avp(268, new byte[1])),
            request ->
                request.bareAnswer(Wire.join(Wire.avp(263, new byte[4]), Wire.result(2001))));
    for (Function<Wire, byte[]> answer : nonsense) {
      remote.answer(answer);
      assertThat(ask().join())
          .as("nonsense %d", nonsense.indexOf(answer))
          .isInstanceOfSatisfying(
              DiameterReply.None.class, none -> assertThat(none.sent()).isTrue());

      remote.answer(TestPeer.SUCCESS);
      assertServes();
    }
  }

  @Test
  void followsNoRedirect() {
    make(Duration.ofSeconds(30));
    open();
    try (TestPeer other = new TestPeer()) {
      byte[] host = Wire.avp(292, ("aaa://" + other.hostAndPort()).getBytes(UTF_8));
      remote.answer(
          request -> {
            byte[] answer = request.answer(Wire.result(3006), host);
            answer[4] |= 0x20;
            return answer;
          });

      assertThat(((DiameterReply.Answer) ask().join()).result()).isBetween(3000, 3999);
      assertThat(other.received()).isEmpty();
    }
  }

  @Test
  void isOpenOnlyAfterASuccessfulCapabilitiesExchange() {
    make(Duration.ofSeconds(2));
    List<Function<Wire, byte[]>> noes =
        List.of(
            request -> request.answer(Wire.result(3010)),
            request -> request.answer(),
            request -> request.bareAnswer(new byte[8]),
            TestPeer.SILENCE);
    remote.welcome(
        request -> {
          int attempt = remote.received(CAPABILITIES).size() - 1;
          return attempt < noes.size()
              ? noes.get(attempt).apply(request)
              : TestPeer.capabilities(request);
        });
    open();

    assertThat(remote.received(CAPABILITIES)).hasSizeGreaterThan(noes.size());
    assertServes();
  }

  private void make(Duration timeout) {
    DiameterOrigin origin =
        new DiameterOrigin("ls.example.com", "example.com", timeout, Duration.ofMillis(10));
    diameter = new Diameter(origin, TestPeer.NO_TLS, meters);
    peer = diameter.peers(DiameterApplication.RF, "example.com", List.of(remote.address())).get(0);
  }

  private void open() {
    diameter.start();
    await("the peer", peer::isOpen);
  }

  private CompletableFuture<DiameterReply> ask() {
    requests++;
    return peer.ask(new DiameterRequest("s" + requests, requests, false, avps -> {}));
  }

  private void assertServes() {
    await("the peer", peer::isOpen);
    assertThat(ask().join().describe()).isEqualTo("result 2001");
  }
}
