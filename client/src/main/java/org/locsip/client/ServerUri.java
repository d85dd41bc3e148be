package org.locsip.client;

import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The client's first hop. Its host is an address or has one: SRV records are not looked up. */
record ServerUri(String host, int port, boolean tcp) {
  private static final Pattern FORM =
      Pattern.compile(
          "(?i)sip:([a-z0-9._-]+|\\[[0-9a-f:.]+])(?::([1-9]\\d{0,4}))?"
              + "(?:;lr)?(?:;transport=(?:udp|(tcp)))?(?:;lr)?");

  static ServerUri parse(String uri) {
    Matcher form = FORM.matcher(uri);
    int port = !form.matches() ? 0 : form.group(2) == null ? 5060 : Integer.parseInt(form.group(2));
    if (port == 0 || port > 65_535) {
      throw new IllegalArgumentException(
          "'%s' is not a server such as sip:127.0.0.1:5060 or sip:example.com;transport=tcp"
              .formatted(excerpt(uri)));
    }
    return new ServerUri(form.group(1), port, form.group(3) != null);
  }

  String uri() {
    return "sip:" + host + ":" + port + (tcp ? ";transport=tcp" : "");
  }

  /** The address of ours that leads there. Connecting a datagram socket sends nothing. */
  InetAddress localAddress() throws LocationException {
    try (DatagramSocket probe = new DatagramSocket()) {
      probe.connect(new InetSocketAddress(InetAddress.getByName(host), port));
      return probe.getLocalAddress();
    } catch (UnknownHostException e) {
      throw new LocationException(0, "cannot find the host " + host);
    } catch (IOException e) {
      throw new LocationException(0, "there is no route to " + host);
    }
  }
}
