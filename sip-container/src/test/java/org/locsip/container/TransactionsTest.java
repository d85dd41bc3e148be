package org.locsip.container;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.netty.channel.epoll.Epoll;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicInteger;
import javax.servlet.sip.SipServletRequest;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.container.transaction.FinalResponse;

/** RFC 3261 17 and 18, on the wire. */
class TransactionsTest {
  private static final Duration SHORT_T1 = Duration.ofMillis(15);

  private Rig rig;

  @AfterEach
  void stop() {
    rig.close();
  }

  @Test
  void aRequestIsRepeatedUnchangedUntilItTimesOut() throws Exception {
    rig = new Rig(SHORT_T1.multipliedBy(3));
    CompletableFuture<FinalResponse> result =
        rig.container.sender().send(rig.notifyPeer(), () -> true);
    String first = rig.receive();
    assertThat(rig.receive()).isEqualTo(first);
    assertThat(result.get(20, SECONDS).status()).isEqualTo(408);
    // At 1, 3, 7 and 15 times T1, then every 8, up to 64.
    assertThat(rig.meters.get("locsip.sip.retransmissions").counter().count()).isBetween(1.0, 10.0);
    assertThat(rig.gauge("unanswered", "direction", "out")).isZero();
  }

  @Test
  void aRequestThatIsNoLongerWantedIsNotRetransmitted() throws Exception {
    rig = new Rig(SHORT_T1.multipliedBy(10));
    AtomicInteger asked = new AtomicInteger();

    CompletableFuture<FinalResponse> result =
        rig.container.sender().send(rig.notifyPeer(), () -> asked.incrementAndGet() != 2);

    assertThat(result.get(20, SECONDS).isCancelled()).isTrue();
    assertThat(rig.receive()).startsWith("NOTIFY");
    assertThat(rig.exchange(rig.request("BYE", "", ""))).startsWith("SIP/2.0 481");
    assertThat(rig.gauge("unanswered", "direction", "out")).isZero();
  }

  @Test
  void itsAnswerStillCounts() throws Exception {
    rig = new Rig(Rig.USUAL_T1);
    AtomicInteger asked = new AtomicInteger();
    CompletableFuture<FinalResponse> result =
        rig.container.sender().send(rig.notifyPeer(), () -> asked.incrementAndGet() == 1);
    String request = rig.receive();
    Rig.await(() -> asked.get() == 2);

    rig.send(Rig.response(request, "487 Its Own", ""));

    assertThat(result.get(10, SECONDS).isCancelled()).isFalse();
  }

  @Test
  void onlyAFinalResponseWithOurBranchAndMethodEndsARequest() throws Exception {
    rig = new Rig(Rig.USUAL_T1);
    CompletableFuture<FinalResponse> result =
        rig.container.sender().send(rig.notifyPeer(), () -> true);
    String request = rig.receive();
    rig.send(Rig.response(request, "100 Trying", ""));
    rig.send(Rig.response(request.replace("z9hG4bK", "z9hG4bKx"), "481 Stray", ""));
    rig.send(Rig.response(request.replace("1 NOTIFY", "1 CANCEL"), "481 Other", ""));
    rig.send(Rig.response(request, "481 Garbled", "Reason: a\rb\r\n"));
    rig.send(Rig.response(request, "999 Unknown", ""));
    rig.send(Rig.response(request.replace("Via:", "v:"), "202 Accepted", ""));
    assertThat(result.get(10, SECONDS).status()).isEqualTo(202);
    assertThat(rig.meters.get("locsip.sip.sent").tags("status", "202").counter().count()).isOne();
  }

  @Test
  void whatCannotBeSentFailsAtOnce() throws Exception {
    rig = new Rig(Rig.USUAL_T1);
    String contact = rig.notifyPeer().remoteTarget();
    for (OutgoingRequest request :
        List.of(
            Rig.notify(contact, new byte[70_000]),
            new OutgoingRequest(
                "NOTIFY", contact, List.of(), Map.of("Event", "a\r\nEvil: 1"), new byte[0]))) {
      assertThat(rig.container.sender().send(request, () -> true).get(10, SECONDS).status())
          .isEqualTo(503);
    }
  }

  @Test
  void aRetransmissionIsAbsorbedBeforeTheAnswerAndAnsweredAfterIt() throws Exception {
    rig = new Rig(Rig.USUAL_T1);
    String request = rig.subscribe();
    rig.send(request);
    SipServletRequest first = rig.served();
    rig.send(request);
    assertThat(rig.exchange(rig.request("BYE", "", ""))).startsWith("SIP/2.0 481");
    Rig.accept(first);
    String answer = rig.receive();
    assertThat(answer).startsWith("SIP/2.0 200").contains("Expires: 60\r\n");
    assertThat(rig.exchange(request)).isEqualTo(answer);
    assertThat(rig.requests).isEmpty();
  }

  @Test
  void anotherAddressCannotAskForAResponse() throws Exception {
    rig = new Rig(Rig.USUAL_T1);
    rig.servlet = Rig::accept;
    String request = rig.subscribe().replace(";branch", ";rport;branch");
    String to = rig.exchange(request).lines().filter(l -> l.startsWith("To:")).findAny().get();
    try (DatagramSocket other = new DatagramSocket(0, InetAddress.getByName("127.0.0.2"))) {
      other.send(new DatagramPacket(request.getBytes(UTF_8), request.length(), rig.address));
      assertThat(Rig.receive(other)).startsWith("SIP/2.0 200").doesNotContain(to);
    }
  }

  @Test
  void nothingOfARequestIsKeptForEver() throws Exception {
    rig = new Rig(SHORT_T1.dividedBy(3));
    assertThat(rig.exchange(rig.subscribe())).startsWith("SIP/2.0 504");
    Rig.await(() -> rig.gauge("kept.bytes") == 0);
    assertThat(rig.gauge("unanswered", "direction", "in")).isZero();
  }

  @Test
  void aResponseGoesToTheViaPortUnlessRportAsksForTheSource() throws Exception {
    rig = new Rig(Rig.USUAL_T1);
    rig.servlet = Rig::accept;
    try (DatagramSocket listener = new DatagramSocket(0, Rig.LOOPBACK)) {
      String own = "127.0.0.1:" + rig.peer.getLocalPort() + ";";
      String named = "phone.invalid:" + listener.getLocalPort();
      rig.send(rig.subscribe().replace(own, named + ";received=127.0.0.2;maddr=127.0.0.2;"));
      assertThat(Rig.receive(listener))
          .containsPattern("UDP " + named + ";branch=[\\w-]+;received=127.0.0.1\r\n");

      String twoHops =
          rig.subscribe()
              .replace(own, named + " ; RPORT;")
              .replace("\r\nFrom", ", SIP/2.0/TCP a;branch=1\r\nv: SIP/2.0/TLS b\r\nFrom");
      assertThat(rig.exchange(twoHops))
          .contains(";rport=" + rig.peer.getLocalPort() + ";")
          .contains(";received=127.0.0.1, SIP/2.0/TCP a;branch=1\r\nVia: SIP/2.0/TLS b\r\n");
    }
  }

  @ParameterizedTest
  @CsvSource({"Call-ID, Caller, 400", "SUBSCRIBE, INVITE, 501", "Length: 0, Length: 5000, 413"})
  void soDoesAnEarlyRefusal(String text, String by, int status) throws Exception {
    rig = new Rig(Rig.USUAL_T1);
    try (DatagramSocket listener = new DatagramSocket(0, Rig.LOOPBACK)) {
      String named = ":" + listener.getLocalPort() + ";";
      String request =
          rig.subscribe().replace(text, by).replace(":" + rig.peer.getLocalPort() + ";", named);
      rig.send(request);
      assertThat(Rig.receive(listener)).startsWith("SIP/2.0 " + status);
      assertThat(rig.exchange(request.replace(named, named + "rport;")))
          .startsWith("SIP/2.0 " + status)
          .contains(";rport=" + rig.peer.getLocalPort());
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"", ";branch=1", ";branch=z9hG4bK"})
  void withoutAUniqueBranchARequestIsMatchedByItsOtherFields(String branch) throws Exception {
    rig = new Rig(Rig.USUAL_T1);
    AtomicInteger served = new AtomicInteger();
    rig.servlet =
        request -> {
          served.incrementAndGet();
          Rig.accept(request);
        };
    String request = rig.subscribe().replaceFirst(";branch=\\S+", branch);

    String answer = rig.exchange(request);
    assertThat(answer).startsWith("SIP/2.0 200");
    assertThat(rig.exchange(request)).isEqualTo(answer);
    assertThat(served).hasValue(1);

    List<String> others =
        List.of(
            request.replace("SUBSCRIBE sip:alice", "SUBSCRIBE sip:carol"),
            request.replace("<sip:alice@example.com>", "<sip:alice@example.com>;tag=a"),
            request.replace("tag=b", "tag=c"),
            request.replace("Call-ID: ", "Call-ID: x"),
            request.replace("CSeq: 1", "CSeq: 2"),
            request.replace("\r\nFrom", ";rport\r\nFrom"));
    for (String other : others) {
      assertThat(rig.exchange(other)).startsWith("SIP/2.0 200");
    }
    assertThat(served).hasValue(1 + others.size());
  }

  @ParameterizedTest
  @CsvSource({"0.0.0.0, 127.0.0.1", "0.0.0.0, 127.0.0.2", "127.0.0.2, 127.0.0.2"})
  void aResponseLeavesFromTheAddressThatWasAsked(String bound, String asked) throws Exception {
    assumeTrue(asked.equals("127.0.0.1") || Epoll.isAvailable(), "needs Linux");
    rig = new Rig(Rig.USUAL_T1, InetAddress.getByName(bound));
    rig.servlet = Rig::accept;
    InetSocketAddress server = new InetSocketAddress(asked, rig.address.getPort());
    for (String method : List.of("SUBSCRIBE", "INVITE", "SUBSCRIBE")) {
      byte[] request = rig.request(method, "", "").getBytes(UTF_8);
      rig.peer.send(new DatagramPacket(request, request.length, server));
      DatagramPacket response = new DatagramPacket(new byte[4_000], 4_000);
      rig.peer.receive(response);
      assertThat(response.getSocketAddress()).isEqualTo(server);
    }
  }

  @Test
  void aServerOnEveryInterfaceGetsTheResponsesToItsRequests() throws Exception {
    rig = new Rig(Rig.USUAL_T1, InetAddress.getByName("0.0.0.0"));
    CompletionStage<FinalResponse> result =
        rig.container.sender().send(rig.notifyPeer(), () -> true);
    rig.send(Rig.response(rig.receive(), "200 OK", ""));
    assertThat(result.toCompletableFuture().get(10, SECONDS).status()).isEqualTo(200);
  }

  @Test
  void aForwardedRequestGets100OnceTimerEHasReachedT2() throws Exception {
    Duration t1 = Duration.ofMillis(150);
    rig = new Rig(t1);
    try (DatagramSocket nextHop = new DatagramSocket(0, Rig.LOOPBACK)) {
      String request = rig.request("SUBSCRIBE", "", "Timestamp: 54\r\n");
      long sentAt = System.nanoTime();
      rig.send(request);
      RequestContext context = RequestContext.of(rig.served());
      Forwarder forwarder = rig.container.forwarder();
      List<String> route = List.of("<sip:127.0.0.1:" + nextHop.getLocalPort() + ";lr>");
      CompletableFuture<FinalResponse> result = forwarder.forward(context, route, "mark=1");

      String trying = rig.exchange(request);
      assertThat(System.nanoTime() - sentAt).isGreaterThanOrEqualTo(7 * t1.toNanos());
      assertThat(trying)
          .startsWith("SIP/2.0 100 Trying")
          .contains("To: <sip:alice@example.com>\r\n", "Timestamp: 54\r\n");
      assertThat(rig.exchange(request)).isEqualTo(trying);

      rig.send(Rig.response(Rig.receive(nextHop), "200 OK", ""));
      forwarder.relay(context, result.get(10, SECONDS));
      assertThat(rig.receive()).startsWith("SIP/2.0 200");
    }
  }

  @Test
  void soDoesOneThatAnotherNodeServes() throws Exception {
    rig = new Rig(SHORT_T1.multipliedBy(4));
    rig.servlet = request -> RequestContext.of(request).passOn();
    assertThat(rig.exchange(rig.subscribe())).startsWith("SIP/2.0 100 Trying");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          SIP/2.0/UDP       | UDP                   | 400 | malformed Via
          ;branch           | 99999;branch          | 400 | malformed Via
          example.com SIP/2 | example.com SIP/3     | 505 | only SIP/2.0
          1 SUBSCRIBE       | 1 PUBLISH             | 400 | method in CSeq
          1 SUBSCRIBE       | x SUBSCRIBE           | 400 | CSeq is not a whole number
          1 SUBSCRIBE       | 4294967296 SUBSCRIBE  | 400 | malformed CSeq
          Event: presence   | Max-Forwards: 256     | 400 | malformed Max-Forwards
          Call-ID           | Caller                | 400 | no Call-ID
          Contact: <        | Contact: <<           | 400 | malformed Contact
          Event: presence   | Expires: soon         | 400 | Expires is not a whole number
          Event: presence   | Route: <tel:+1555>    | 400 | Route must hold a SIP URI
          Event: presence   | Route: <sip:a;lr>,, x | 400 | malformed Route
          Event: presence   | Event presence        | 400 | no name
          SUBSCRIBE         | INVITE                | 501 | no calls
          """)
  void aMalformedRequestIsRefusedWithItsCause(String text, String by, int status, String cause)
      throws Exception {
    rig = new Rig(Rig.USUAL_T1);
    assertThat(rig.exchange(rig.subscribe().replace(text, by)))
        .startsWith("SIP/2.0 " + status)
        .contains(cause, "To: <sip:alice@example.com>;tag=");
    assertThat(rig.requests).isEmpty();
  }

  @Test
  void aServletThatThrowsGives500AndAMadeUpMethodNoLabel() throws Exception {
    rig = new Rig(Rig.USUAL_T1);
    rig.servlet =
        request -> {
          throw new IllegalStateException("a fault");
        };
    assertThat(rig.exchange(rig.request("MADEUP", "", ""))).startsWith("SIP/2.0 500");
    assertThat(
            rig.meters
                .get("locsip.sip.requests")
                .tags("method", "other", "status", "500")
                .counter())
        .satisfies(counter -> assertThat(counter.count()).isOne());
  }
}
