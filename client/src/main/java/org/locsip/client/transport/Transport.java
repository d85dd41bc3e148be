package org.locsip.client.transport;

import java.util.Locale;

/** What carries a SIP message. */
public enum Transport {
  UDP,
  TCP,
  TLS;

  int defaultPort() {
    return this == TLS ? 5061 : 5060;
  }

  String uriParameter() {
    return ";transport=" + name().toLowerCase(Locale.ROOT);
  }
}
