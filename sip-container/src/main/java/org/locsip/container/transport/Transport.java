package org.locsip.container.transport;

/** What carries a SIP message. */
public enum Transport {
  UDP,
  TCP,
  TLS;

  public int defaultPort() {
    return this == TLS ? 5061 : 5060;
  }
}
