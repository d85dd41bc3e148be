package org.locsip.container;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import javax.servlet.sip.SipServletRequest;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.container.transaction.FinalResponse;
import org.mobicents.servlet.sip.core.SipApplicationDispatcherImpl;
import org.restcomm.commons.statistics.reporter.RestcommStatsReporter;

/** The container alone, with a servlet that only hands its requests to the test. */
class SipContainerTest {
  private static volatile List<String> callers;
  private static Rig rig;

  @BeforeAll
  static void start() throws Exception {
    // The tests share one peer, in whose socket a retransmission would be left for the next.
    rig = new Rig(Duration.ofMinutes(1));
    rig.servlet =
        request -> {
          callers =
              Arrays.stream(new Throwable().getStackTrace())
                  .map(StackTraceElement::getClassName)
                  .toList();
          rig.requests.add(request);
        };
  }

  @AfterAll
  static void stop() {
    rig.close();
  }

  @Test
  void restcommsDispatcherCallsTheServlet() throws Exception {
    rig.send(rig.subscribe());
    SipServletRequest request = rig.served();
    assertThat(callers).contains(SipApplicationDispatcherImpl.class.getName());
    assertThat(request.isInitial()).isTrue();
    assertThat(request.getSession().isValid()).isTrue();
    Rig.accept(request);
    assertThat(rig.receive()).startsWith("SIP/2.0 200").contains("Contact: <sip:127.0.0.1:");
  }

  @Test
  void aRequestInADialogThatTheContainerNeverSawReachesTheServlet() throws Exception {
    String ownRoute =
        "Route: <sip:127.0.0.1:" + rig.address.getPort() + ";lr;proxy=1;directive=x>\r\n";
    rig.send(rig.request("SUBSCRIBE", ";tag=from_before_a_restart", ownRoute));
    SipServletRequest request = rig.served();
    assertThat(request.isInitial()).isFalse();
    Rig.accept(request);
    assertThat(rig.receive()).startsWith("SIP/2.0 200").contains("tag=from_before_a_restart");
  }

  @Test
  void noTransactionOutlivesItsRequestOverTcp() throws Exception {
    for (int i = 0; i < 20; i++) {
      try (Socket connection = new Socket(Rig.LOOPBACK, rig.address.getPort())) {
        connection.getOutputStream().write(rig.subscribe().getBytes(UTF_8));
        SipServletRequest request = rig.served();
        assertThat(held()).isEqualTo(1);
        Rig.accept(request);
        assertThat(connection.getInputStream().readNBytes(11)).asString().isEqualTo("SIP/2.0 200");
      }
    }
    assertThat(held()).isZero();
  }

  @Test
  void aRequestIsSentFromARecordAndItsAnswerComesBack() throws Exception {
    CompletableFuture<FinalResponse> result =
        rig.container.sender().send(rig.notifyPeer(), () -> true);
    String request = rig.receive();
    assertThat(request).startsWith("NOTIFY sip:127.0.0.1:").endsWith("\r\n\r\nstate");
    String head = request.substring(request.indexOf("\r\n"), request.indexOf("Content-Length"));
    rig.send("SIP/2.0 503 Busy" + head + "Retry-After: 7\r\n\r\n");
    assertThat(result.get(10, TimeUnit.SECONDS).status()).isEqualTo(503);
    assertThat(result.get().header("Retry-After")).contains("7");

    CompletableFuture<FinalResponse> withdrawn =
        rig.container.sender().send(rig.notifyPeer(), () -> false);
    rig.send(rig.subscribe());
    Rig.accept(rig.served());
    assertThat(rig.receive()).startsWith("SIP/2.0 200");
    assertThat(withdrawn).isNotDone();
  }

  @ParameterizedTest
  @ValueSource(strings = {"tel:+15550100", "pres:alice@example.com"})
  void anInitialRequestFollowsItsRouteAndItsAnswerShowsTheRecordedOne(String target)
      throws Exception {
    String route = "<sip:127.0.0.1:" + rig.peer.getLocalPort() + ";lr;orig>";
    CompletableFuture<FinalResponse> result =
        rig.container.sender().send(subscribeTo(target, route), () -> true);
    String request = rig.receive();
    assertThat(request)
        .startsWith("SUBSCRIBE " + target + " SIP/2.0")
        .contains(
            "Route: " + route,
            "Max-Forwards: 5\r\n",
            "Contact: <sip:127.0.0.1:" + rig.address.getPort() + ">");
    String head = request.substring(request.indexOf("\r\n"), request.indexOf("Content-Length"));
    rig.send(
        "SIP/2.0 200 OK"
            + head
            + "Record-Route: <sip:a;lr>, <sip:b;lr>\r\nRecord-Route: <sip:c;lr>\r\n\r\n");
    assertThat(result.get(10, TimeUnit.SECONDS).headers("Record-Route"))
        .containsExactly("<sip:a;lr>", "<sip:b;lr>", "<sip:c;lr>");
    assertThat(held()).isZero();
  }

  @Test
  void aRefusedConnectionMovesOnToTheNextServerOfTheName() throws Exception {
    try (ServerSocket backup = new ServerSocket(0, 1, Rig.LOOPBACK);
        Socket notListening = new Socket()) {
      notListening.bind(new InetSocketAddress(Rig.LOOPBACK, 0));
      rig.dns.add(
          "host.test A 127.0.0.1",
          "_sip._tcp.core.test SRV 1 1 " + notListening.getLocalPort() + " host.test",
          "_sip._tcp.core.test SRV 2 1 " + backup.getLocalPort() + " host.test");
      var unused =
          rig.container
              .sender()
              .send(subscribeTo("tel:+15550100", "<sip:core.test;lr>"), () -> true);
      backup.setSoTimeout(10_000);
      try (Socket connection = backup.accept()) {
        assertThat(connection.getInputStream().readNBytes(9)).asString().isEqualTo("SUBSCRIBE");
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"<sips:127.0.0.1:%d;lr>", "<sip:127.0.0.1:%d;transport=tls;lr>"})
  void whatNeedsTlsIsNotSentWhileTlsIsOff(String route) throws Exception {
    OutgoingRequest request =
        subscribeTo("tel:+15550100", route.formatted(rig.peer.getLocalPort()));
    assertThat(rig.container.sender().send(request, () -> true).get(10, TimeUnit.SECONDS).status())
        .isEqualTo(503);
    rig.send(rig.subscribe());
    Rig.accept(rig.served());
    assertThat(rig.receive()).startsWith("SIP/2.0 200");
  }

  @Test
  void theUsageReporterIsOursAlone() throws IOException {
    String file = RestcommStatsReporter.class.getName().replace('.', '/') + ".class";
    assertThat(Collections.list(getClass().getClassLoader().getResources(file)))
        .singleElement()
        .asString()
        .contains("sip-container");
  }

  private static double held() {
    return rig.gauge("unanswered", "direction", "in");
  }

  private static OutgoingRequest subscribeTo(String target, String route) {
    Map<String, String> headers =
        Map.of(
            "From", "<sip:bob@example.com>;tag=b",
            "To", "<" + target + ">",
            "Call-ID", UUID.randomUUID().toString(),
            "CSeq", "1 SUBSCRIBE",
            "Event", "presence");
    return new OutgoingRequest("SUBSCRIBE", target, List.of(route), headers, new byte[0], 5);
  }
}
