package org.locsip.container;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import javax.servlet.sip.SipServletRequest;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.container.transaction.FinalResponse;

/** Too many requests, peers that are slow or gone, and a stop. */
class OverloadTest {
  private static final Duration SHORT_T1 = Duration.ofMillis(10);

  private Rig rig;

  @AfterEach
  void stop() {
    rig.close();
  }

  @Test
  void aBusyApplicationGetsOnlyExemptRequests() throws Exception {
    rig = new Rig(Rig.USUAL_T1);
    rig.servlet = Rig::accept;
    String earlier = rig.subscribe();
    String answer = rig.exchange(earlier);
    rig.busy = true;

    String update =
        rig.request("PUBLISH", "", "SIP-If-Match: a\r\n").replace("th: 0", "th: 1") + "x";
    for (String request : List.of(rig.subscribe(), rig.request("PUBLISH", "", ""), update)) {
      assertThat(rig.exchange(request))
          .startsWith("SIP/2.0 503")
          .containsPattern("Retry-After: [1-5]\r\n")
          .contains("overloaded");
    }
    for (String request :
        List.of(
            rig.request("SUBSCRIBE", "", "Priority: Emergency\r\n"),
            rig.request("SUBSCRIBE", ";tag=known", ""),
            rig.request("PUBLISH", "", "SIP-If-Match: a\r\n"),
            rig.request("OPTIONS", "", ""))) {
      assertThat(rig.exchange(request)).startsWith("SIP/2.0 200");
    }
    assertThat(rig.exchange(earlier)).isEqualTo(answer);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anOverloadedQueueIsCutByRefusalsAndEveryRequestIsAnswered(boolean overTcp) throws Exception {
    rig = new Rig(Rig.USUAL_T1);
    rig.servlet =
        request -> {
          Rig.accept(request);
          LockSupport.parkNanos(10_000_000);
        };
    int count = 600;
    try (Socket connection = rig.connect()) {
      for (int i = 0; i < count; i++) {
        String request =
            i == 450 ? rig.request("PUBLISH", "", "Priority: emergency\r\n") : rig.subscribe();
        if (overTcp) {
          connection.getOutputStream().write(request.getBytes(UTF_8));
        } else {
          rig.send(request);
          LockSupport.parkNanos(100_000);
        }
      }
      Rig.await(() -> answered("SUBSCRIBE", 200) + answered("SUBSCRIBE", 503) == count - 1);
    }
    assertThat(answered("SUBSCRIBE", 503)).isPositive();
    assertThat(answered("PUBLISH", 200)).isOne();
    assertThat(rig.gauge("backlog.bytes")).isZero();
  }

  @Test
  void inOverloadModeANewRequestIsRefusedWithoutQueueing() throws Exception {
    rig = new Rig(Rig.USUAL_T1);
    int refreshes = 600;
    StringBuilder burst = new StringBuilder();
    for (int i = 0; i < refreshes; i++) {
      burst.append(rig.request("SUBSCRIBE", ";tag=known", ""));
    }
    String latecomers = rig.request("SUBSCRIBE", "", "Priority: emergency\r\n") + rig.subscribe();
    AtomicInteger served = new AtomicInteger();
    try (Socket connection = rig.connect()) {
      rig.servlet =
          request -> {
            Rig.accept(request);
            if (served.incrementAndGet() == 200) {
              write(connection, latecomers);
            }
            LockSupport.parkNanos(5_000_000);
          };
      write(connection, burst.toString());
      List<String> statuses =
          new BufferedReader(new InputStreamReader(connection.getInputStream(), UTF_8))
              .lines()
              .filter(line -> line.startsWith("SIP/2.0 "))
              .map(line -> line.substring(8, 11))
              .limit(refreshes + 2)
              .toList();
      assertThat(statuses).containsOnly("200", "503").containsOnlyOnce("503");
      assertThat(statuses.indexOf("503")).isLessThan(refreshes);
    }
  }

  @Test
  void anExemptDatagramComesBackFromTheRejectorAndIsServed() throws Exception {
    rig = new Rig(Rig.USUAL_T1);
    Set<Thread> serving = ConcurrentHashMap.newKeySet();
    rig.servlet =
        request -> {
          serving.add(Thread.currentThread());
          Rig.accept(request);
          LockSupport.parkNanos(5_000_000);
        };
    int refreshes = 800;
    for (int sent = 1; sent <= refreshes; sent++) {
      rig.send(rig.request("SUBSCRIBE", ";tag=known", ""));
      if (sent % 100 == 0) {
        // This is refused as it is read, so no more than these wait in the kernel's buffer.
        int rounds = sent / 100;
        rig.send(cutShort("REGISTER"));
        Rig.await(() -> answered("REGISTER", 400) == rounds);
      }
    }
    Rig.await(() -> answered("SUBSCRIBE", 200) >= 200);

    // A status is given its counter by the thread that first answers with it.
    Set<Thread> refusing = ConcurrentHashMap.newKeySet();
    rig.meters
        .config()
        .onMeterAdded(
            counter -> {
              if ("503".equals(counter.getId().getTag("status"))) {
                refusing.add(Thread.currentThread());
              }
            });
    rig.send(rig.request("PUBLISH", "", "Priority: emergency\r\n"));
    rig.send(cutShort("PUBLISH"));
    rig.send(rig.subscribe());
    Rig.await(() -> answered("SUBSCRIBE", 503) == 1 && answered("PUBLISH", 400) == 1);
    assertThat(answered("SUBSCRIBE", 200)).isLessThan(refreshes);

    Rig.await(() -> answered("SUBSCRIBE", 200) == refreshes && answered("PUBLISH", 200) == 1);
    assertThat(serving).hasSize(1).doesNotContainAnyElementsOf(refusing);
  }

  @Test
  void aSenderThatStopsInMidMessageDelaysNobodyAndIsDisconnected() throws Exception {
    rig = new Rig(SHORT_T1);
    rig.servlet = Rig::accept;
    String request = rig.subscribe();
    try (Socket inHead = rig.connect();
        Socket inBody = rig.connect();
        Socket idle = rig.connect()) {
      inHead.getOutputStream().write(request.substring(0, 50).getBytes(UTF_8));
      inBody.getOutputStream().write(request.replace("th: 0", "th: 9").getBytes(UTF_8));
      assertThat(rig.exchange(rig.subscribe())).startsWith("SIP/2.0 200");
      assertThat(isClosedByServer(inHead)).isTrue();
      assertThat(isClosedByServer(inBody)).isTrue();
      idle.getOutputStream().write(request.getBytes(UTF_8));
      assertThat(idle.getInputStream().readNBytes(11)).asString().isEqualTo("SIP/2.0 200");
    }
  }

  @Test
  void anUnauthenticatedConnectionTimesOut() throws Exception {
    rig = new Rig(SHORT_T1);
    rig.peersAreTrusted = false;
    try (Socket untrusted = rig.connect()) {
      assertThat(isClosedByServer(untrusted)).isTrue();
    }
  }

  @Test
  void aConnectionStaysOnceItsPeerHasLoggedIn() throws Exception {
    rig = new Rig(SHORT_T1.multipliedBy(4));
    // The first request loads many classes, which could take longer than an unauthenticated
    // connection may stay open.
    rig.send(rig.subscribe());
    Rig.accept(rig.served());
    rig.peersAreTrusted = false;
    try (Socket member = rig.connect()) {
      member.getOutputStream().write(rig.subscribe().getBytes(StandardCharsets.UTF_8));
      RequestContext.of(rig.served()).markAuthenticated();
      try (Socket later = rig.connect()) {
        assertThat(isClosedByServer(later)).isTrue();
      }
      member.getOutputStream().write(rig.subscribe().getBytes(StandardCharsets.UTF_8));
      assertThat(rig.served().getMethod()).isEqualTo("SUBSCRIBE");
    }
  }

  @Test
  void noResponseIsKeptForAnUnauthenticatedSender() throws Exception {
    rig = new Rig(Rig.USUAL_T1);
    rig.peersAreTrusted = false;
    rig.servlet = Rig::accept;
    String request = rig.subscribe();
    assertThat(rig.exchange(request)).as("the same To tag").isEqualTo(rig.exchange(request));
    rig.busy = true;
    assertThat(rig.exchange(rig.subscribe())).startsWith("SIP/2.0 503");
    assertThat(rig.gauge("kept.bytes")).isZero();

    rig.busy = false;
    rig.servlet =
        proved -> {
          RequestContext.of(proved).markAuthenticated();
          Rig.accept(proved);
        };
    rig.exchange(rig.subscribe());
    assertThat(rig.gauge("kept.bytes")).isPositive();
  }

  @Test
  void unauthenticatedConnectionsCannotCrowdOutOthers() throws Exception {
    rig = new Rig(Duration.ofSeconds(10));
    rig.peersAreTrusted = false;
    List<Socket> unauthenticated = new ArrayList<>();
    try {
      unauthenticated.add(rig.connect());
      // Several threads take connections in, so only this wait makes the first one the oldest.
      Rig.await(() -> rig.gauge("connections", "transport", "TCP") == 1);
      for (int i = 1; i < 220; i++) {
        unauthenticated.add(rig.connect());
      }
      assertThat(isClosedByServer(unauthenticated.get(0))).isTrue();
      Rig.await(() -> rig.gauge("connections", "transport", "TCP") == 200);
    } finally {
      for (Socket untrusted : unauthenticated) {
        untrusted.close();
      }
    }
  }

  @Test
  void aWatcherThatDoesNotReadDelaysNobodyAndIsDisconnected() throws Exception {
    rig = new Rig(SHORT_T1.multipliedBy(2));
    rig.servlet = Rig::accept;
    try (ServerSocket deaf = new ServerSocket(0, 1, Rig.LOOPBACK)) {
      String contact = "sip:127.0.0.1:" + deaf.getLocalPort() + ";transport=tcp";
      CompletableFuture<FinalResponse> result =
          rig.container.sender().send(Rig.notify(contact, new byte[16 << 20]), () -> true);
      assertThat(rig.exchange(rig.subscribe())).startsWith("SIP/2.0 200");
      // Timer F and the write timeout, which closes the connection, fall due together.
      assertThat(result.get(20, SECONDS).status()).isIn(408, 503);
      Rig.await(() -> rig.gauge("connections", "transport", "TCP") == 0);
    }
  }

  @Test
  void aStopAnswersOpenRequestsAndRefusesTheRest() throws Exception {
    rig = new Rig(Rig.USUAL_T1);
    rig.send(rig.subscribe());
    SipServletRequest inHand = rig.served();
    rig.servlet = Rig::accept;
    CompletableFuture<Void> drained = CompletableFuture.runAsync(rig.container::drain);
    String answer;
    do {
      answer = rig.exchange(rig.subscribe());
    } while (answer.startsWith("SIP/2.0 200"));
    assertThat(answer).startsWith("SIP/2.0 503").contains("stopping", "Retry-After");

    assertThat(drained).isNotDone();
    Rig.accept(inHand);
    assertThat(rig.receive()).startsWith("SIP/2.0 200");
    drained.get(10, SECONDS);
  }

  private double answered(String method, int status) {
    return rig
        .meters
        .find("locsip.sip.requests")
        .tags("method", method, "status", "" + status)
        .counters()
        .stream()
        .mapToDouble(counter -> counter.count())
        .sum();
  }

  private String cutShort(String method) {
    return rig.request(method, "", "").replace("Length: 0", "Length: 9");
  }

  private static void write(Socket connection, String text) {
    try {
      connection.getOutputStream().write(text.getBytes(UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static boolean isClosedByServer(Socket connection) throws IOException {
    try {
      return connection.getInputStream().read() < 0;
    } catch (SocketException reset) {
      return true;
    }
  }
}
