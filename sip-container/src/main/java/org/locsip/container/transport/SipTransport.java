package org.locsip.container.transport;

/** What carries a SIP message. */
public enum SipTransport {
  UDP,
  TCP,
  TLS;

  public int defaultPort() {
    return this == TLS ? 5061 : 5060;
  }
}
