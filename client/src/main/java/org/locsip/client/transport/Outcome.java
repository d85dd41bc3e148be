package org.locsip.client.transport;

import gov.nist.javax.sip.message.SIPResponse;

/** How a client transaction has ended. */
public sealed interface Outcome {
  /** With a final response. */
  record Answered(SIPResponse response) implements Outcome {}

  /**
   * Without one.
   *
   * @param sent false if there was no connection, so that nothing has left
   */
  record Failed(String cause, boolean sent) implements Outcome {}
}
