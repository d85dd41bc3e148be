package org.locsip.container.transport;

/** What carries a SIP message. */
public enum Transport {
  UDP,
  TCP
}
