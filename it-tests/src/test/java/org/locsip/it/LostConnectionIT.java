package org.locsip.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.it.harness.Xml.point;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.junit.jupiter.api.Test;
import org.locsip.it.harness.OnTheWire;
import org.locsip.it.harness.WildFly;

/** A watcher whose connection ends between a NOTIFY and its answer (RFC 3261 18.4). */
class LostConnectionIT extends OnTheWire {
  /** Less than timer F, so a NOTIFY that comes in time does not follow from a timeout. */
  private static final int WAIT_MILLIS = 25_000;

  @Deployment(testable = false)
  static EnterpriseArchive ear() {
    return WildFly.ear();
  }

  @Test
  void aNotifyThatWasReadButNotAnsweredComesAgainOnANewConnection() throws IOException {
    allowBob();
    phone.at(point(48.3, 16.37));
    try (ServerSocket listener = new ServerSocket(0, 5, InetAddress.getLoopbackAddress())) {
      listener.setSoTimeout(WAIT_MILLIS);
      String contact = "<sip:bob@127.0.0.1:" + listener.getLocalPort() + ";transport=tcp>";
      peer.ok(subscribe().with("Contact", contact));
      try (Socket first = listener.accept()) {
        answer(first, readThrough(first, "48.3 16.37"));
        phone.at(point(48.2, 16.37));
        readThrough(first, "48.2 16.37");
      }
      try (Socket second = listener.accept()) {
        List<String> again = readThrough(second, "48.2 16.37");
        assertThat(again).anyMatch(line -> line.startsWith("Subscription-State: active"));
        answer(second, again);
      }
    }
  }

  /** The lines that come up to this text. */
  private static List<String> readThrough(Socket connection, String text) throws IOException {
    connection.setSoTimeout(WAIT_MILLIS);
    StringBuilder read = new StringBuilder();
    while (read.indexOf(text) < 0) {
      int next = connection.getInputStream().read();
      assertThat(next).as("a byte after %s", read).isNotNegative();
      read.append((char) next);
    }
    return read.toString().lines().toList();
  }

  private static void answer(Socket connection, List<String> request) throws IOException {
    StringBuilder response = new StringBuilder("SIP/2.0 200 OK\r\n");
    request.stream()
        .filter(line -> line.matches("(Via|From|To|Call-ID|CSeq):.*"))
        .forEach(line -> response.append(line).append("\r\n"));
    connection.getOutputStream().write((response + "Content-Length: 0\r\n\r\n").getBytes(UTF_8));
  }
}
