package org.locsip.client.transport;

import gov.nist.javax.sip.message.SIPRequest;
import java.util.function.IntConsumer;

/** Takes what the network does, on the event loop. */
public interface StackListener {
  /** What has happened to the way on which requests reach this client. */
  enum FlowChange {
    /** Some connection has closed, on which they may have been coming. */
    CONNECTION_CLOSED,
    /** There is, or must be, a new flow to the same server. */
    NEW_FLOW,
    /** The flow now leads to another server. */
    NEW_SERVER
  }

  /** Gets each request once, and answers it with a status, from any thread. */
  void received(SIPRequest request, IntConsumer answer);

  void changed(FlowChange change);

  /** The flow of the registration is gone, and only a REGISTER makes another. */
  void registeredFlowFailed(String cause);

  /** A request on that flow got no answer, which may or may not be the flow's fault. */
  void registeredFlowSilent();
}
