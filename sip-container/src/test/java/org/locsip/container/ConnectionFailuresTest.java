package org.locsip.container;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.EOFException;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.locsip.container.transaction.FinalResponse;

/** Connections that close, fall silent or are refused (RFC 3261 18.1.1 and 18.4). */
class ConnectionFailuresTest {
  private static final Duration SHORT_T1 = Duration.ofMillis(40);
  private static final Duration NO_TIMEOUTS = Duration.ofMinutes(1);

  private Rig rig;

  @AfterEach
  void stop() {
    rig.close();
  }

  @Test
  void aCloseFailsWhatIsUnansweredButNotWhatWasAnsweredJustBefore() throws Exception {
    rig = new Rig(NO_TIMEOUTS);
    try (ServerSocket listener = TcpPeer.listen(0)) {
      List<CompletableFuture<FinalResponse>> results = new ArrayList<>();
      results.add(sendOverTcp(listener.getLocalPort()));
      try (TcpPeer watcher = new TcpPeer(listener.accept())) {
        watcher.read();
        // More answers than one time slice of the inbound queue serves.
        StringBuilder answers = new StringBuilder();
        for (int i = 0; i < 300; i++) {
          results.add(sendOverTcp(listener.getLocalPort()));
          answers.append(Rig.response(watcher.read(), "200 OK", "Content-Length: 0\r\n"));
        }
        watcher.write(answers.toString());
      }
      assertThat(results.remove(0).get(20, SECONDS).status()).isEqualTo(503);
      assertThat(results).allSatisfy(result -> assertThat(result.join().status()).isEqualTo(200));
      assertThat(rig.gauge("unanswered", "direction", "out")).isZero();
      assertANewConnectionServes(listener);
    }
  }

  @Test
  void aConnectionOfOursThatStaysSilentIsReplaced() throws Exception {
    rig = new Rig(SHORT_T1);
    try (ServerSocket listener = TcpPeer.listen(0)) {
      CompletableFuture<FinalResponse> result = sendOverTcp(listener.getLocalPort());
      try (TcpPeer hung = new TcpPeer(listener.accept())) {
        hung.read();
        assertThat(result.get(20, SECONDS).status()).isEqualTo(408);
        assertThatThrownBy(hung::read).isInstanceOf(EOFException.class);
      }
      assertANewConnectionServes(listener);
    }
  }

  @Test
  void aTimeoutSparesAConnectionThatIsInUseOrThatThePeerOpened() throws Exception {
    rig = new Rig(SHORT_T1);
    try (ServerSocket listener = TcpPeer.listen(0);
        TcpPeer behindNat = new TcpPeer(rig.connect())) {
      Rig.await(() -> rig.gauge("connections", "transport", "TCP") == 1);
      int natPort = behindNat.socket().getLocalPort();
      CompletableFuture<FinalResponse> direct = sendOverTcp(natPort);
      CompletableFuture<FinalResponse> proxied = sendOverTcp(listener.getLocalPort());
      try (TcpPeer proxy = new TcpPeer(listener.accept())) {
        proxy.answer(proxy.read(), "100 Trying");
        behindNat.read();
        assertThat(direct.get(20, SECONDS).status()).isEqualTo(408);
        assertThat(proxied.get(20, SECONDS).status()).isEqualTo(408);
        assertDelivered(sendOverTcp(natPort), behindNat);
        assertDelivered(sendOverTcp(listener.getLocalPort()), proxy);
      }
    }
  }

  @Test
  void aRefusalOfTcpIsRememberedButNotForWhatNoDatagramHolds() throws Exception {
    rig = new Rig(NO_TIMEOUTS);
    assertLargeGoesByUdp("200 OK");
    try (ServerSocket listener = TcpPeer.listen(rig.peer.getLocalPort())) {
      assertLargeGoesByUdp("200 OK");
      assertGoesByTcp(70_000, listener);
    }
  }

  @Test
  void norForARetry() throws Exception {
    rig = new Rig(NO_TIMEOUTS);
    assertLargeGoesByUdp("500 Error");
    try (ServerSocket listener = TcpPeer.listen(rig.peer.getLocalPort())) {
      assertGoesByTcp(2_000, listener);
    }
  }

  private void assertLargeGoesByUdp(String status) throws Exception {
    CompletableFuture<FinalResponse> result = sendToUdpPeer(2_000);
    rig.send(Rig.response(rig.receive(), status, ""));
    assertThat(status).startsWith(result.get(20, SECONDS).status() + " ");
  }

  private void assertGoesByTcp(int bytes, ServerSocket listener) throws Exception {
    assertDelivered(sendToUdpPeer(bytes), listener);
  }

  private void assertANewConnectionServes(ServerSocket listener) throws Exception {
    assertDelivered(sendOverTcp(listener.getLocalPort()), listener);
  }

  private static void assertDelivered(
      CompletableFuture<FinalResponse> result, ServerSocket listener) throws Exception {
    try (TcpPeer watcher = new TcpPeer(listener.accept())) {
      assertDelivered(result, watcher);
    }
  }

  private static void assertDelivered(CompletableFuture<FinalResponse> result, TcpPeer watcher)
      throws Exception {
    watcher.answer(watcher.read(), "200 OK");
    assertThat(result.get(20, SECONDS).status()).isEqualTo(200);
  }

  private CompletableFuture<FinalResponse> sendToUdpPeer(int bytes) {
    String contact = rig.notifyPeer().remoteTarget();
    return rig.container.sender().send(Rig.notify(contact, new byte[bytes]), () -> true);
  }

  private CompletableFuture<FinalResponse> sendOverTcp(int port) {
    String contact = "sip:127.0.0.1:" + port + ";transport=tcp";
    return rig.container.sender().send(Rig.notify(contact, new byte[0]), () -> true);
  }
}
