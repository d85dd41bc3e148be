package org.locsip.cli.boot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import org.junit.jupiter.api.Test;

/** Port 0 stands for one that is free. */
class PortsTest {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  @Test
  void aBusyPortIsNamedWithItsSetting() throws IOException {
    try (DatagramSocket udp = new DatagramSocket(0, LOOPBACK);
        ServerSocket tcp = new ServerSocket(0, 1, LOOPBACK)) {
      assertThatThrownBy(ports(udp.getLocalPort(), 0)::requireFree)
          .hasMessageContainingAll("UDP port " + udp.getLocalPort(), "LOCSIP_SIP_PORT");
      assertThatThrownBy(ports(tcp.getLocalPort(), 0)::requireFree)
          .hasMessageContainingAll("port " + tcp.getLocalPort(), "LOCSIP_SIP_PORT");
      assertThatThrownBy(ports(0, tcp.getLocalPort())::requireFree)
          .hasMessageContainingAll("TCP port " + tcp.getLocalPort(), "LOCSIP_HTTP_PORT");
    }
  }

  @Test
  void sipAndHttpCannotShareAPort() {
    assertThatThrownBy(ports(5070, 5070)::requireFree)
        .hasMessage("LOCSIP_SIP_PORT and LOCSIP_HTTP_PORT are both 5070");
  }

  @Test
  void theHttpsPortIsCheckedAndNamedLikeTheOthers() throws IOException {
    assertThatThrownBy(new Ports(local(5070), local(8443), local(8443))::requireFree)
        .hasMessage("LOCSIP_HTTP_PORT and LOCSIP_HTTPS_PORT are both 8443");
    try (ServerSocket busy = new ServerSocket(0, 1, LOOPBACK)) {
      assertThatThrownBy(
              new Ports(local(0), local(freePort()), local(busy.getLocalPort()))::requireFree)
          .hasMessageContainingAll("TCP port " + busy.getLocalPort(), "LOCSIP_HTTPS_PORT");
    }
    assertThat(
            new Ports(
                new InetSocketAddress("::", 5060), local(8080), new InetSocketAddress("::", 8443)))
        .hasToString(
            "SIP on [0:0:0:0:0:0:0:0]:5060 (UDP and TCP), HTTP on http://127.0.0.1:8080,"
                + " HTTPS on https://[0:0:0:0:0:0:0:0]:8443");
  }

  /** A documentation address (RFC 5737). Nothing is sent: the bind alone fails. */
  @Test
  void anAddressOfAnotherMachineIsRefused() throws IOException {
    InetSocketAddress foreign = new InetSocketAddress(InetAddress.getByName("203.0.113.7"), 1);
    assertThatThrownBy(new Ports(foreign, local(2), null)::requireFree)
        .hasMessage("LOCSIP_BIND is 203.0.113.7, which is not this machine's address");
    assertThatThrownBy(new Ports(local(2), foreign, null)::requireFree)
        .hasMessage("LOCSIP_HTTP_BIND is 203.0.113.7, which is not this machine's address");
  }

  private static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, LOOPBACK)) {
      return socket.getLocalPort();
    }
  }

  private static Ports ports(int sip, int http) {
    return new Ports(local(sip), local(http), null);
  }

  private static InetSocketAddress local(int port) {
    return new InetSocketAddress(LOOPBACK, port);
  }
}
