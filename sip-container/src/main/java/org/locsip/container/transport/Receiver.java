package org.locsip.container.transport;

/** What the sockets hand their messages to, on the thread that read them. */
public interface Receiver {

  /** A message is {@code late} if more has long been arriving than this thread can serve. */
  void receive(Inbound message, boolean late);

  /** Whether it would be refused if it were late. Only such a message may overtake others. */
  boolean mayRefuse(Inbound message);

  /** For a message whose body could not be read. */
  void refuse(Head head, Unacceptable why, Flow flow);
}
