package org.locsip.container.transport;

/**
 * What the sockets hand requests and malformed messages to. It is called on several threads, and
 * must not wait.
 */
public interface MessageReceiver {

  /** If its socket is {@code overloaded}, a request is refused unless it is exempt. */
  void receive(InboundMessage request, boolean overloaded);

  /** Whether overload may refuse it. */
  boolean mayRefuse(InboundMessage request);

  /** Answers a datagram with 503, and returns true, if that is possible without parsing it. */
  boolean refuseUnparsed(byte[] datagram, Flow flow, long readAt);

  /** For a message whose body could not be read. */
  void refuse(MessageHead head, RejectedMessageException why, Flow flow);
}
