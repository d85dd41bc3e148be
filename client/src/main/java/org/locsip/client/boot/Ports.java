package org.locsip.client.boot;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.Locale;

/** Where the server is to listen. */
record Ports(InetAddress address, int sip, int http) {

  /** Tries each port, since WildFly would take seconds and a page of errors to say the same. */
  void requireFree() throws CannotStart {
    if (sip == http) {
      throw new CannotStart("LOCSIP_SIP_PORT and LOCSIP_HTTP_PORT are both " + sip);
    }
    try {
      new ServerSocket(0, 1, address).close();
    } catch (IOException e) {
      throw new CannotStart(
          "LOCSIP_BIND is " + address.getHostAddress() + ", which is not this machine's address");
    }
    try {
      new DatagramSocket(sip, address).close();
    } catch (IOException e) {
      throw unavailable("UDP", sip, "LOCSIP_SIP_PORT", e);
    }
    requireFreeTcp(sip, "LOCSIP_SIP_PORT");
    requireFreeTcp(http, "LOCSIP_HTTP_PORT");
  }

  private void requireFreeTcp(int port, String setting) throws CannotStart {
    try {
      new ServerSocket(port, 1, address).close();
    } catch (IOException e) {
      throw unavailable("TCP", port, setting, e);
    }
  }

  private CannotStart unavailable(String transport, int port, String setting, IOException cause) {
    return new CannotStart(
        "cannot listen on %s port %s of %s (%s): choose another with %s"
            .formatted(
                transport,
                port,
                address.getHostAddress(),
                String.valueOf(cause.getMessage()).toLowerCase(Locale.ROOT),
                setting));
  }

  @Override
  public String toString() {
    String literal = address.getHostAddress();
    String host = literal.contains(":") ? "[" + literal + "]" : literal;
    return "SIP on %s:%s (UDP and TCP), HTTP on http://%s:%s".formatted(host, sip, host, http);
  }
}
