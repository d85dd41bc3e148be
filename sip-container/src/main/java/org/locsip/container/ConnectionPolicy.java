package org.locsip.container;

/**
 * When a connection may be opened for a request. Whoever listens on a TCP port need not be the peer
 * that sent from the UDP port of that number, or from a connection that has closed.
 */
public enum ConnectionPolicy {
  /** Whenever the next hop names TCP or TLS, or the request is large (RFC 3261 18.1.1). */
  AS_NEEDED,

  /** When the next hop names TCP or TLS, or no datagram could hold the request. */
  IF_NAMED,

  /** Only when no datagram could hold the request. Over TCP and TLS, an open one is used. */
  REUSE_ONLY
}
