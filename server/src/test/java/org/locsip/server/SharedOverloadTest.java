package org.locsip.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.smallrye.config.SmallRyeConfigBuilder;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.BindException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.loadcontrol.OverloadThresholds;
import org.locsip.notifier.inspect.Tracer;
import org.locsip.notifier.model.ShardKey;
import org.locsip.settings.Settings;

/** The server's own wiring gives its sockets and its event loops one overload state. */
class SharedOverloadTest {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
  private static final ShardKey ALICE = new ShardKey("sip:alice@example.com");

  /** Long enough for overload mode to cut, and too short for the socket to be overloaded itself. */
  private static final int BURST = OverloadThresholds.SOCKET_LONG_QUEUE + 1;

  /** It names no user, so no event loop is asked about it. Its sender gets a challenge. */
  private static final String REQUEST =
      """
      MESSAGE urn:x SIP/2.0\r
      Via: SIP/2.0/TCP a;branch=z9hG4bK%d\r
      From: <sip:b@a>;tag=b\r
      To: <sip:a>\r
      Call-ID: c\r
      CSeq: 1 MESSAGE\r
      Content-Length: 0\r
      \r
      """;

  private int sent;

  @Test
  void anOverloadedEventLoopMakesASocketCutItsQueue(@TempDir Path data) throws Exception {
    int port = freePort();
    CompletableFuture<Void> release = new CompletableFuture<>();
    try (ServerSocket unusedXdms = new ServerSocket(0, 1, LOOPBACK);
        Components server = start(data, port, unusedXdms.getLocalPort());
        Socket peer = new Socket(LOOPBACK, port)) {
      peer.setSoTimeout(60_000);
      BufferedReader answers =
          new BufferedReader(new InputStreamReader(peer.getInputStream(), UTF_8));
      assertThat(statusesOfABurst(peer, answers)).containsExactly("401");

      server.loops.run(ALICE, release::join);
      try {
        for (int i = 0; i < OverloadThresholds.LOOP_MAX_QUEUE; i++) {
          server.loops.run(ALICE, () -> {});
        }
        // A burst may be read in parts, or after the mode's second has passed.
        Set<String> statuses = new HashSet<>();
        for (int i = 0; i < 50 && !statuses.contains("503"); i++) {
          assertThat(server.loops.isOverloaded(ALICE)).isTrue();
          statuses.addAll(statusesOfABurst(peer, answers));
        }
        assertThat(statuses).containsExactlyInAnyOrder("401", "503");
      } finally {
        release.complete(null);
      }
    }
  }

  private Set<String> statusesOfABurst(Socket peer, BufferedReader answers) throws IOException {
    StringBuilder burst = new StringBuilder();
    for (int i = 0; i < BURST; i++) {
      burst.append(REQUEST.formatted(sent++));
    }
    peer.getOutputStream().write(burst.toString().getBytes(UTF_8));
    Set<String> statuses = new HashSet<>();
    for (int answered = 0; answered < BURST; ) {
      String line = answers.readLine();
      if (line.startsWith("SIP/2.0 ")) {
        statuses.add(line.substring(8, 11));
        answered++;
      }
    }
    return statuses;
  }

  private static Components start(Path data, int sipPort, int httpPort) throws Exception {
    return new Components(
        new Settings(
            new SmallRyeConfigBuilder()
                .withDefaultValue(Settings.DATA.property(), data.toString())
                .withDefaultValue(Settings.SIP_PORT.property(), Integer.toString(sipPort))
                .withDefaultValue(Settings.HTTP_PORT.property(), Integer.toString(httpPort))
                .build()),
        new Tracer(InstantSource.system()));
  }

  private static int freePort() throws IOException {
    for (int attempt = 1; ; attempt++) {
      try (ServerSocket tcp = new ServerSocket(0, 1, LOOPBACK);
          DatagramSocket udp = new DatagramSocket(tcp.getLocalPort(), LOOPBACK)) {
        return udp.getLocalPort();
      } catch (BindException taken) {
        if (attempt == 10) {
          throw taken;
        }
      }
    }
  }
}
