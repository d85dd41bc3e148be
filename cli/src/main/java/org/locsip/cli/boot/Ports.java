package org.locsip.cli.boot;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Where the server is to listen.
 *
 * @param https null if HTTPS is off
 */
record Ports(InetSocketAddress sip, InetSocketAddress http, @Nullable InetSocketAddress https) {

  /** Tries each port, since WildFly would take seconds and a page of errors to say the same. */
  void requireFree() throws CannotStart {
    Map<String, InetSocketAddress> tcp = new LinkedHashMap<>();
    tcp.put("LOCSIP_SIP_PORT", sip);
    tcp.put("LOCSIP_HTTP_PORT", http);
    if (https != null) {
      tcp.put("LOCSIP_HTTPS_PORT", https);
    }
    requireDistinct(tcp);
    requireOwn(sip.getAddress(), "LOCSIP_BIND");
    requireOwn(http.getAddress(), "LOCSIP_HTTP_BIND");
    try {
      new DatagramSocket(sip).close();
    } catch (IOException e) {
      throw unavailable("UDP", sip, "LOCSIP_SIP_PORT", e);
    }
    for (Map.Entry<String, InetSocketAddress> each : tcp.entrySet()) {
      requireFreeTcp(each.getValue(), each.getKey());
    }
  }

  private static void requireDistinct(Map<String, InetSocketAddress> bySetting) throws CannotStart {
    Map<Integer, String> byPort = new HashMap<>();
    for (Map.Entry<String, InetSocketAddress> each : bySetting.entrySet()) {
      int port = each.getValue().getPort();
      String earlier = byPort.put(port, each.getKey());
      if (earlier != null) {
        throw new CannotStart(earlier + " and " + each.getKey() + " are both " + port);
      }
    }
  }

  private static void requireOwn(InetAddress address, String setting) throws CannotStart {
    try {
      new ServerSocket(0, 1, address).close();
    } catch (IOException e) {
      throw new CannotStart(
          setting + " is " + address.getHostAddress() + ", which is not this machine's address");
    }
  }

  private static void requireFreeTcp(InetSocketAddress endpoint, String setting)
      throws CannotStart {
    try {
      new ServerSocket(endpoint.getPort(), 1, endpoint.getAddress()).close();
    } catch (IOException e) {
      throw unavailable("TCP", endpoint, setting, e);
    }
  }

  private static CannotStart unavailable(
      String transport, InetSocketAddress endpoint, String setting, IOException cause) {
    return new CannotStart(
        "cannot listen on %s port %s of %s (%s): choose another with %s"
            .formatted(
                transport,
                endpoint.getPort(),
                endpoint.getAddress().getHostAddress(),
                String.valueOf(cause.getMessage()).toLowerCase(Locale.ROOT),
                setting));
  }

  private static String authority(InetSocketAddress endpoint) {
    String literal = endpoint.getAddress().getHostAddress();
    return (literal.contains(":") ? "[" + literal + "]" : literal) + ":" + endpoint.getPort();
  }

  @Override
  public String toString() {
    return "SIP on %s (UDP and TCP), HTTP on http://%s".formatted(authority(sip), authority(http))
        + (https == null ? "" : ", HTTPS on https://" + authority(https));
  }
}
