package org.locsip.container.transport;

import gov.nist.javax.sip.message.SIPMessage;
import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.message.SIPResponse;
import gov.nist.javax.sip.stack.SIPTransaction;
import gov.nist.javax.sip.stack.SIPTransactionStack;
import gov.nist.javax.sip.stack.ServerRequestInterface;
import gov.nist.javax.sip.stack.ServerResponseInterface;
import java.text.ParseException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes each message that arrives to the stack's transactions, or refuses it. */
final class Intake {
  private static final Logger LOG = LoggerFactory.getLogger(Intake.class);

  private Intake() {}

  static void accept(Head head, byte[] body, Flow flow) {
    try {
      deliver(Messages.parse(head, body), flow);
    } catch (Unacceptable why) {
      refuse(head, why, flow);
    }
  }

  static void deliver(SIPMessage message, Flow flow) throws Unacceptable {
    message.setRemoteAddress(flow.getPeerPacketSourceAddress());
    message.setRemotePort(flow.getPeerPort());
    message.setPeerPacketSourceAddress(flow.getPeerPacketSourceAddress());
    message.setPeerPacketSourcePort(flow.getPeerPort());
    if (message instanceof SIPRequest request) {
      Screening.check(request);
      Screening.markSource(request, flow);
      deliverRequest(request, flow);
    } else {
      deliverResponse((SIPResponse) message, flow);
    }
  }

  static void refuse(Head head, Unacceptable why, Flow flow) {
    LOG.debug("{} to {}: {}", why.status, flow.getKey(), why.getMessage());
    if (head.canBeAnswered()) {
      flow.write(head.refusal(why));
    }
  }

  static Unacceptable tooLarge(int maxBodyBytes) {
    return new Unacceptable(413, "the body is above the limit of " + maxBodyBytes + " bytes");
  }

  private static void deliverRequest(SIPRequest request, Flow flow) {
    ServerRequestInterface receiver = flow.getSIPStack().newSIPServerRequest(request, flow);
    if (receiver != null) {
      try {
        receiver.processRequest(request, flow);
      } finally {
        release(receiver);
      }
    }
  }

  private static void deliverResponse(SIPResponse response, Flow flow) throws Unacceptable {
    try {
      response.checkHeaders();
    } catch (ParseException e) {
      throw new Unacceptable(400, "a response lacks a required header");
    }
    SIPTransactionStack stack = flow.getSIPStack();
    // Left to the stack, a stray response would be compared with every open transaction.
    if (stack.findTransaction(response.getTransactionId(), false) == null) {
      return;
    }
    ServerResponseInterface receiver = stack.newSIPServerResponse(response, flow);
    if (receiver != null) {
      try {
        receiver.processResponse(response, flow);
      } finally {
        release(receiver);
      }
    }
  }

  /** The stack locks a transaction for each message, and unlocks it only after its listener. */
  private static void release(Object receiver) {
    if (receiver instanceof SIPTransaction transaction && !transaction.passToListener()) {
      transaction.releaseSem();
    }
  }
}
