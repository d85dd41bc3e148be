package org.locsip.container;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.locsip.container.transaction.FinalResponse;

/** RFC 3263 4.3, for a name with two SRV records. */
class FailoverTest {
  private static final Duration SHORT_T1 = Duration.ofMillis(40);
  private static final Duration NO_RETRANSMISSIONS = Duration.ofMinutes(1);

  private final AtomicBoolean wanted = new AtomicBoolean(true);
  private Rig rig;
  private DatagramSocket first;

  @AfterEach
  void stop() {
    rig.close();
    first.close();
  }

  @Test
  void afterATimeoutTheSecondGetsANewTransactionAndIsThenPreferred() throws Exception {
    start(SHORT_T1);
    CompletableFuture<FinalResponse> result = send();
    String unanswered = Rig.receive(first);
    String again = rig.receive();
    rig.send(Rig.response(again, "200 OK", ""));
    assertThat(result.get(20, SECONDS).status()).isEqualTo(200);
    assertThat(again).isNotEqualTo(unanswered);
    assertThat(withoutBranch(again)).isEqualTo(withoutBranch(unanswered));

    CompletableFuture<FinalResponse> next = send();
    String request = rig.receive();
    while (request.equals(again)) {
      request = rig.receive();
    }
    rig.send(Rig.response(request, "200 OK", ""));
    assertThat(next.get(20, SECONDS).status()).isEqualTo(200);
    assertThat(rig.meters.get("locsip.sip.sent").tags("status", "408").counter().count()).isOne();
  }

  @Test
  void aTimeoutAfterAProvisionalResponseIsFinal() throws Exception {
    start(SHORT_T1);
    CompletableFuture<FinalResponse> result = send();
    firstAnswers("100 Trying", "");
    assertThat(result.get(20, SECONDS).status()).isEqualTo(408);
    assertSecondGotNothing();
  }

  @Test
  void afterA503TheSecondIsTriedAndOnlyRetryAfterMovesLaterRequests() throws Exception {
    start(NO_RETRANSMISSIONS);
    for (String header : new String[] {"", "Retry-After: 100 (busy)\r\n"}) {
      CompletableFuture<FinalResponse> result = send();
      firstAnswers("503 Unavailable", header);
      rig.send(Rig.response(rig.receive(), "200 OK", ""));
      assertThat(result.get(10, SECONDS).status()).isEqualTo(200);
    }
    CompletableFuture<FinalResponse> result = send();
    rig.send(Rig.response(rig.receive(), "503 Unavailable", ""));
    firstAnswers("503 Unavailable", "Retry-After: 7\r\n");
    assertThat(result.get(10, SECONDS).header("Retry-After")).contains("7");
  }

  @Test
  void anotherErrorIsFinal() throws Exception {
    start(NO_RETRANSMISSIONS);
    CompletableFuture<FinalResponse> result = send();
    firstAnswers("500 Error", "");
    assertThat(result.get(10, SECONDS).status()).isEqualTo(500);
    assertSecondGotNothing();
  }

  @Test
  void aRequestThatIsNoLongerWantedDoesNotReachTheSecond() throws Exception {
    start(NO_RETRANSMISSIONS);
    CompletableFuture<FinalResponse> result = send();
    String request = Rig.receive(first);
    wanted.set(false);
    rig.send(Rig.response(request, "503 Unavailable", ""));
    assertThat(result.get(10, SECONDS).isCancelled()).isTrue();
    assertSecondGotNothing();
  }

  @Test
  void aClosedConnectionMovesOnButOnlyAsThePolicyAllows() throws Exception {
    start(NO_RETRANSMISSIONS);
    try (ServerSocket one = TcpPeer.listen(0);
        ServerSocket two = TcpPeer.listen(0)) {
      rig.dns.add(srv("tcp", 1, one.getLocalPort()), srv("tcp", 2, two.getLocalPort()));
      OutgoingRequest request = Rig.notify("sip:core.test;transport=tcp", new byte[0]);
      CompletableFuture<FinalResponse> result = rig.container.sender().send(request, () -> true);
      try (TcpPeer closing = new TcpPeer(one.accept())) {
        closing.read();
      }
      try (TcpPeer second = new TcpPeer(two.accept())) {
        second.answer(second.read(), "200 OK");
        assertThat(result.get(10, SECONDS).status()).isEqualTo(200);

        result = rig.container.sender().with(ConnectionPolicy.REUSE_ONLY).send(request, () -> true);
        second.answer(second.read(), "503 Unavailable");
        assertThat(result.get(10, SECONDS).status()).isEqualTo(503);
        assertThat(rig.gauge("connections", "transport", "TCP")).isOne();
      }
    }
  }

  /** The rig's own peer is the second server. */
  private void start(Duration t1) throws Exception {
    rig = new Rig(t1);
    first = new DatagramSocket(0, Rig.LOOPBACK);
    rig.dns.add(
        "host.test A 127.0.0.1",
        srv("udp", 1, first.getLocalPort()),
        srv("udp", 2, rig.peer.getLocalPort()));
  }

  private static String srv(String transport, int priority, int port) {
    return "_sip._%s.core.test SRV %d 1 %d host.test".formatted(transport, priority, port);
  }

  private CompletableFuture<FinalResponse> send() {
    return rig.container.sender().send(Rig.notify("sip:core.test", new byte[0]), wanted::get);
  }

  private void firstAnswers(String status, String headers) throws IOException {
    rig.send(Rig.response(Rig.receive(first), status, headers));
  }

  private void assertSecondGotNothing() throws IOException {
    assertThat(rig.exchange(rig.request("BYE", "", ""))).startsWith("SIP/2.0 481");
  }

  private static String withoutBranch(String request) {
    return request.replaceFirst("branch=\\S+", "");
  }
}
