package org.locsip.container;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import javax.servlet.sip.SipServlet;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.SipServletResponse;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.container.transport.Listening;
import org.mobicents.servlet.sip.core.SipApplicationDispatcherImpl;
import org.restcomm.commons.statistics.reporter.RestcommStatsReporter;

/** The container alone, with a servlet that only hands its requests to the test. */
class SipContainerTest {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
  private static final BlockingQueue<SipServletRequest> SERVED = new LinkedBlockingQueue<>();

  private static volatile List<String> callers;
  private static InetSocketAddress address;
  private static SipContainer container;
  private static DatagramSocket peer;
  private static NameServer dns;

  @BeforeAll
  static void start() throws Exception {
    try (ServerSocket free = new ServerSocket(0, 1, LOOPBACK)) {
      address = new InetSocketAddress(LOOPBACK, free.getLocalPort());
    }
    dns = new NameServer();
    container =
        new SipContainer(Listening.at(LOOPBACK, address.getPort()), List.of(dns.address()), 1_000);
    container.start(
        new SipServlet() {
          @Override
          protected void doSubscribe(SipServletRequest request) {
            callers =
                Arrays.stream(new Throwable().getStackTrace())
                    .map(StackTraceElement::getClassName)
                    .toList();
            SERVED.add(request);
          }
        });
    peer = new DatagramSocket(0, LOOPBACK);
    peer.setSoTimeout(10_000);
  }

  @AfterAll
  static void stop() {
    peer.close();
    dns.close();
    container.close();
  }

  @Test
  void restcommsDispatcherCallsTheServlet() throws Exception {
    send(subscribe("", ""));
    SipServletRequest request = served();
    assertThat(callers).contains(SipApplicationDispatcherImpl.class.getName());
    assertThat(request.isInitial()).isTrue();
    assertThat(request.getSession().isValid()).isTrue();
    accept(request);
    assertThat(receive()).startsWith("SIP/2.0 200").contains("Contact: <sip:127.0.0.1:");
  }

  @Test
  void aRequestInADialogThatTheContainerNeverSawReachesTheServlet() throws Exception {
    String ownRoute = "Route: <sip:127.0.0.1:" + address.getPort() + ";lr;proxy=1;directive=x>\r\n";
    send(subscribe(";tag=from_before_a_restart", ownRoute));
    SipServletRequest request = served();
    assertThat(request.isInitial()).isFalse();
    accept(request);
    assertThat(receive()).startsWith("SIP/2.0 200").contains("tag=from_before_a_restart");
  }

  @Test
  void aRetransmissionGetsTheSameAnswerWithoutTheServlet() throws Exception {
    String request = subscribe("", "");
    send(request);
    accept(served());
    String answer = receive();
    send(request);
    assertThat(receive()).isEqualTo(answer);
    assertThat(SERVED).isEmpty();
  }

  @Test
  void noSessionOrDialogOutlivesItsRequestOverTcp() throws Exception {
    for (int i = 0; i < 20; i++) {
      try (Socket connection = new Socket(LOOPBACK, address.getPort())) {
        connection.getOutputStream().write(subscribe("", "").getBytes(UTF_8));
        SipServletRequest request = served();
        assertThat(container.held()).isEqualTo(1);
        accept(request);
        assertThat(connection.getInputStream().readNBytes(11)).asString().isEqualTo("SIP/2.0 200");
      }
    }
    assertThat(container.held()).isZero();
  }

  @Test
  void aRequestIsSentFromARecordAndItsAnswerComesBack() throws Exception {
    CompletableFuture<FinalResponse> result = container.sender().send(notifyPeer("1"), () -> true);
    String request = receive();
    assertThat(request).startsWith("NOTIFY sip:127.0.0.1:").endsWith("\r\n\r\nstate");
    String head = request.substring(request.indexOf("\r\n"), request.indexOf("Content-Length"));
    send("SIP/2.0 503 Busy" + head + "Retry-After: 7\r\n\r\n");
    assertThat(result.get(10, TimeUnit.SECONDS).status()).isEqualTo(503);
    assertThat(result.get().header("Retry-After")).contains("7");

    CompletableFuture<FinalResponse> withdrawn =
        container.sender().send(notifyPeer("2"), () -> false);
    send(subscribe("", ""));
    accept(served());
    assertThat(receive()).startsWith("SIP/2.0 200");
    assertThat(withdrawn).isNotDone();
  }

  @ParameterizedTest
  @ValueSource(strings = {"tel:+15550100", "pres:alice@example.com"})
  void anInitialRequestFollowsItsRouteAndItsAnswerShowsTheRecordedOne(String target)
      throws Exception {
    String route = "<sip:127.0.0.1:" + peer.getLocalPort() + ";lr;orig>";
    CompletableFuture<FinalResponse> result =
        container.sender().send(subscribeTo(target, route), () -> true);
    String request = receive();
    assertThat(request)
        .startsWith("SUBSCRIBE " + target + " SIP/2.0")
        .contains(
            "Route: " + route,
            "Max-Forwards: 5\r\n",
            "Contact: <sip:127.0.0.1:" + address.getPort() + ">");
    String head = request.substring(request.indexOf("\r\n"), request.indexOf("Content-Length"));
    send(
        "SIP/2.0 200 OK"
            + head
            + "Record-Route: <sip:a;lr>, <sip:b;lr>\r\nRecord-Route: <sip:c;lr>\r\n\r\n");
    assertThat(result.get(10, TimeUnit.SECONDS).headers("Record-Route"))
        .containsExactly("<sip:a;lr>", "<sip:b;lr>", "<sip:c;lr>");
    assertThat(container.held()).isZero();
  }

  @Test
  void aRefusedConnectionMovesOnToTheNextServerOfTheName() throws Exception {
    try (ServerSocket backup = new ServerSocket(0, 1, LOOPBACK);
        Socket notListening = new Socket()) {
      notListening.bind(new InetSocketAddress(LOOPBACK, 0));
      dns.add(
          "host.test A 127.0.0.1",
          "_sip._tcp.core.test SRV 1 1 " + notListening.getLocalPort() + " host.test",
          "_sip._tcp.core.test SRV 2 1 " + backup.getLocalPort() + " host.test");
      var unused =
          container.sender().send(subscribeTo("tel:+15550100", "<sip:core.test;lr>"), () -> true);
      backup.setSoTimeout(10_000);
      try (Socket connection = backup.accept()) {
        assertThat(connection.getInputStream().readNBytes(9)).asString().isEqualTo("SUBSCRIBE");
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"<sips:127.0.0.1:%d;lr>", "<sip:127.0.0.1:%d;transport=tls;lr>"})
  void whatNeedsTlsIsNotSentWhileTlsIsOff(String route) throws Exception {
    OutgoingRequest request = subscribeTo("tel:+15550100", route.formatted(peer.getLocalPort()));
    assertThat(container.sender().send(request, () -> true).get(10, TimeUnit.SECONDS).status())
        .isEqualTo(503);
    send(subscribe("", ""));
    accept(served());
    assertThat(receive()).startsWith("SIP/2.0 200");
  }

  @Test
  void theUsageReporterIsOursAlone() throws IOException {
    String file = RestcommStatsReporter.class.getName().replace('.', '/') + ".class";
    assertThat(Collections.list(getClass().getClassLoader().getResources(file)))
        .singleElement()
        .asString()
        .contains("sip-container");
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

  private static OutgoingRequest notifyPeer(String sequence) {
    return new OutgoingRequest(
        "NOTIFY",
        "sip:127.0.0.1:" + peer.getLocalPort(),
        List.of(),
        Map.of(
            "From", "<sip:alice@example.com>;tag=a",
            "To", "<sip:bob@example.com>;tag=b",
            "Call-ID", "from-a-record",
            "CSeq", sequence + " NOTIFY",
            "Event", "presence",
            "Subscription-State", "active;expires=60",
            "Content-Type", "text/plain"),
        "state".getBytes(UTF_8));
  }

  private static String subscribe(String toTag, String more) {
    return """
        SUBSCRIBE sip:alice@example.com SIP/2.0\r
        Via: SIP/2.0/UDP 127.0.0.1:%1$d;branch=z9hG4bK%2$s\r
        From: <sip:bob@example.com>;tag=b\r
        To: <sip:alice@example.com>%3$s\r
        Call-ID: %2$s\r
        CSeq: 1 SUBSCRIBE\r
        Contact: <sip:127.0.0.1:%1$d>\r
        Event: presence\r
        %4$sContent-Length: 0\r
        \r
        """
        .formatted(peer.getLocalPort(), UUID.randomUUID(), toTag, more);
  }

  private static SipServletRequest served() throws InterruptedException {
    SipServletRequest request = SERVED.poll(10, TimeUnit.SECONDS);
    assertThat(request).isNotNull();
    return request;
  }

  private static void accept(SipServletRequest request) throws IOException {
    SipServletResponse response = request.createResponse(200);
    response.setExpires(60);
    response.send();
  }

  private static void send(String message) throws IOException {
    byte[] bytes = message.getBytes(UTF_8);
    peer.send(new DatagramPacket(bytes, bytes.length, address));
  }

  private static String receive() throws IOException {
    DatagramPacket packet = new DatagramPacket(new byte[4_000], 4_000);
    peer.receive(packet);
    return new String(packet.getData(), 0, packet.getLength(), UTF_8);
  }
}
