package org.locsip.container.transport;

/** What the sockets hand their messages to. It is called on several threads, and must not wait. */
public interface Receiver {

  /** A message is {@code late} if more has long been arriving than its socket's thread serves. */
  void receive(Inbound message, boolean late);

  /** Whether it would be refused if it were late, and so need not wait for its turn. */
  boolean mayRefuse(Inbound message);

  /** Refuses a datagram as late, if it can do that without having it parsed. */
  boolean turnAway(byte[] datagram, Flow flow, long readAt);

  /** For a message whose body could not be read. */
  void refuse(Head head, RejectedMessageException why, Flow flow);
}
