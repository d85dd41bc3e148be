package org.locsip.container.restcomm;

import java.io.IOException;
import java.text.ParseException;
import javax.sip.Transaction;
import javax.sip.message.Response;
import org.locsip.container.transport.Messages;
import org.mobicents.servlet.sip.core.RoutingState;
import org.mobicents.servlet.sip.core.session.MobicentsSipSession;
import org.mobicents.servlet.sip.message.SipFactoryImpl;
import org.mobicents.servlet.sip.message.SipServletResponseImpl;

/** A response that leaves neither a session nor a dialog behind. */
final class OutgoingResponse extends SipServletResponseImpl {
  private static final long serialVersionUID = 1L;

  OutgoingResponse(
      Response response,
      SipFactoryImpl factory,
      Transaction transaction,
      MobicentsSipSession session) {
    super(response, factory, transaction, session, null, false, false);
    setSipSession(session);
  }

  /** Takes the value as it is, where Restcomm would parse it and write it anew. */
  @Override
  public void setHeader(String name, String value) {
    try {
      getResponse().setHeader(Messages.header(name, value));
    } catch (ParseException e) {
      throw new IllegalArgumentException("malformed " + name + " header", e);
    }
  }

  @Override
  public void send() throws IOException {
    IncomingRequest request = (IncomingRequest) getRequest();
    // Restcomm makes a dialog in the stack only when it answers a request in the initial state.
    request.setRoutingState(RoutingState.SUBSEQUENT);
    try {
      super.send();
    } finally {
      if (getStatus() >= 200) {
        request.release();
      }
    }
  }

  @Override
  public void setContentLengthLong(long length) {
    setContentLength(Math.toIntExact(length));
  }
}
