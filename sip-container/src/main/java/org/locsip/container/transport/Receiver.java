package org.locsip.container.transport;

/** What the sockets hand their messages to, on the thread that read them. */
public interface Receiver {

  /** A message is {@code late} if more has long been arriving than this thread can serve. */
  void receive(Inbound message, boolean late);

  /** For a message whose body could not be read. */
  void refuse(Head head, Unacceptable why, Flow flow);
}
