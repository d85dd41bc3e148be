package org.locsip.client.transport;

/** A connection, or the datagrams between our port and one other (RFC 5626 2.1). */
interface Flow {
  Destination destination();

  /** The port that the other end sees, but for a NAT. */
  int localPort();

  /** Never waits. A failure shows as the flow's end, or as the lack of an answer. */
  void write(byte[] bytes);

  default boolean isReliable() {
    return destination().transport() != Transport.UDP;
  }

  /** Takes what happens on flows, on the event loop. */
  interface Listener {
    /** A datagram, or one message or line end of a stream. */
    void received(Flow flow, byte[] bytes);

    /** Comes once for each connection. */
    void closed(Connection connection, String cause);
  }
}
