package org.locsip.container.transport;

import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.util.Locale;

/** The host part of a SIP URI. */
public final class Hosts {
  private Hosts() {}

  /** One spelling for each name or address, fit to stand in a URI. Asks no DNS. */
  public static String canonical(String host) {
    InetAddress literal = NetUtil.createInetAddressFromIpAddressString(host);
    if (literal != null) {
      return of(literal);
    }
    String name = host.toLowerCase(Locale.ROOT);
    return name.endsWith(".") ? name.substring(0, name.length() - 1) : name;
  }

  public static String of(InetAddress address) {
    String text = NetUtil.toAddressString(address);
    return text.contains(":") ? "[" + text + "]" : text;
  }
}
