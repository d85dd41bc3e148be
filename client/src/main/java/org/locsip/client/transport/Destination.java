package org.locsip.client.transport;

import java.net.InetSocketAddress;

/**
 * One socket at which a next hop can be tried.
 *
 * @param host that of the URI, which a TLS server must prove. DNS has no say in it (RFC 5922 4)
 * @param compressed whether it is known to take SigComp
 */
record Destination(
    Transport transport, InetSocketAddress address, String host, boolean compressed) {
  Destination over(Transport other) {
    return new Destination(other, address, host, compressed);
  }

  Destination uncompressed() {
    return new Destination(transport, address, host, false);
  }

  /** As it stands in a URI or a Via. */
  static String hostPort(InetSocketAddress address) {
    String host = address.getAddress().getHostAddress().replaceFirst("%.*", "");
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + address.getPort();
  }

  @Override
  public String toString() {
    return hostPort(address);
  }
}
