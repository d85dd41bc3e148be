package org.locsip.settings;

import java.net.InetAddress;
import java.util.List;

/** The HTTP and HTTPS listeners. */
public final class HttpSettings {
  /**
   * Apart from {@link Settings#BIND}, so that opening SIP to a network does not open plain HTTP.
   */
  public static final Setting<InetAddress> HTTP_BIND =
      Setting.of("http.bind", "127.0.0.1", Parsers::address);

  static final List<Setting<?>> ALL = List.of(HTTP_BIND);

  private HttpSettings() {}
}
