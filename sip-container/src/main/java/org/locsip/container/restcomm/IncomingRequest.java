package org.locsip.container.restcomm;

import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.message.SIPResponse;
import gov.nist.javax.sip.stack.SIPTransaction;
import java.security.SecureRandom;
import java.text.ParseException;
import java.util.HexFormat;
import javax.servlet.sip.SipServletResponse;
import javax.sip.Transaction;
import javax.sip.address.SipURI;
import javax.sip.address.URI;
import javax.sip.header.HeaderAddress;
import javax.sip.message.Request;
import org.jspecify.annotations.Nullable;
import org.locsip.container.restcomm.unsupported.PartialRequest;
import org.locsip.container.transport.Flow;
import org.locsip.container.transport.Messages;
import org.mobicents.servlet.sip.core.SipManager;
import org.mobicents.servlet.sip.core.session.MobicentsSipApplicationSession;
import org.mobicents.servlet.sip.core.session.MobicentsSipSession;
import org.mobicents.servlet.sip.message.SipFactoryImpl;

/** A request on its way to the servlet, with a session that lasts until it is answered. */
public final class IncomingRequest extends PartialRequest {
  private static final long serialVersionUID = 1L;
  private static final SecureRandom RANDOM = new SecureRandom();

  private final transient SIPRequest request;
  private final transient SIPTransaction serverTransaction;
  private boolean dispatched;
  private @Nullable String localTag;

  IncomingRequest(Request request, SipFactoryImpl factory, Transaction transaction) {
    super(request, factory, transaction);
    this.request = (SIPRequest) request;
    this.serverTransaction = (SIPTransaction) transaction;
    this.localTag = this.request.getToTag();
  }

  /**
   * To the dispatcher every request is initial, and so gets a new session and the main servlet. Its
   * path for subsequent requests would look for an old session, and relay what it cannot place. The
   * servlet is told the truth.
   */
  @Override
  public boolean isInitial() {
    return !dispatched || request.getToTag() == null;
  }

  void markDispatched() {
    dispatched = true;
  }

  /** Every response to one request has the same To tag, which nobody can guess. */
  @Override
  public SipServletResponse createResponse(
      int status, @Nullable String reason, boolean validate, boolean received) {
    SIPResponse response = request.createResponse(status, reason);
    try {
      response.getTo().setTag(localTag());
      if (!getMethod().equals(Request.SUBSCRIBE) && !getMethod().equals(Request.NOTIFY)) {
        response.removeHeader("Record-Route"); // RFC 3903 6, RFC 3261 10.3
      } else if (status < 300) {
        Flow flow = (Flow) serverTransaction.getMessageChannel();
        response.setHeader(Messages.header("Contact", "<" + flow.localUri(usesSips()) + ">"));
      }
    } catch (ParseException e) {
      throw new IllegalStateException("cannot make a response", e);
    }
    OutgoingResponse answer =
        new OutgoingResponse(response, sipFactoryImpl, serverTransaction, getSipSession());
    answer.setOriginalRequest(this);
    return answer;
  }

  /** RFC 3261 12.1.1: then our Contact must be a sips URI too. */
  private boolean usesSips() {
    Object nearest =
        request.getHeader(request.hasHeader("Record-Route") ? "Record-Route" : "Contact");
    return isSips(request.getRequestURI())
        || (nearest instanceof HeaderAddress header && isSips(header.getAddress().getURI()));
  }

  private static boolean isSips(URI uri) {
    return uri instanceof SipURI sip && sip.isSecure();
  }

  private synchronized String localTag() {
    if (localTag == null) {
      byte[] random = new byte[10];
      RANDOM.nextBytes(random);
      localTag = HexFormat.of().formatHex(random);
    }
    return localTag;
  }

  /**
   * Forgets the session. Invalidating it would also end the transaction, which must live on to
   * answer retransmissions.
   */
  public void release() {
    MobicentsSipSession session = getSipSession();
    MobicentsSipApplicationSession application =
        session == null ? null : session.getSipApplicationSession();
    if (session != null && application != null) {
      SipManager sessions = application.getSipContext().getSipManager();
      sessions.removeSipSession(session.getKey());
      sessions.removeSipApplicationSession(application.getKey());
    }
    serverTransaction.setApplicationData(null);
  }
}
