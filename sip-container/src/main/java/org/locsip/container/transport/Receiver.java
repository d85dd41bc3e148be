package org.locsip.container.transport;

/** What the sockets hand their messages to. It is called on their threads, and must not wait. */
public interface Receiver {

  /** A message is {@code late} if more has long been arriving than its socket's thread serves. */
  void receive(Inbound message, boolean late);

  /** Whether it would be refused if it were late. No other overtakes on a connection. */
  boolean mayRefuse(Inbound message);

  /** For a message whose body could not be read. */
  void refuse(Head head, Unacceptable why, Flow flow);
}
