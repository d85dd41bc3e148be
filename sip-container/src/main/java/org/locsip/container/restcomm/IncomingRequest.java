package org.locsip.container.restcomm;

import gov.nist.javax.sip.header.StatusLine;
import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.message.SIPResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.ListIterator;
import javax.servlet.sip.SipServletResponse;
import javax.sip.address.SipURI;
import javax.sip.address.URI;
import javax.sip.header.HeaderAddress;
import javax.sip.message.Request;
import org.jspecify.annotations.Nullable;
import org.locsip.container.transaction.ServerTransaction;
import org.locsip.container.transport.MessageHead.Field;
import org.mobicents.servlet.sip.message.SipFactoryImpl;
import org.mobicents.servlet.sip.message.SipServletRequestImpl;

/** A request on its way to the servlet, which reads each header exactly as it was sent. */
public abstract class IncomingRequest extends SipServletRequestImpl {
  private static final long serialVersionUID = 1L;

  private final transient SIPRequest request;
  private final transient ServerTransaction serverTransaction;
  private boolean dispatched;

  IncomingRequest(Request request, SipFactoryImpl factory, DispatchedTransaction transaction) {
    super(request, factory, null, transaction, null, false);
    this.request = (SIPRequest) request;
    serverTransaction = transaction.serverTransaction;
  }

  public ServerTransaction serverTransaction() {
    return serverTransaction;
  }

  /**
   * To the dispatcher every request is initial, and so gets a new session and the main servlet. Its
   * path for subsequent requests would look for an old session, and relay what it cannot place.
   * Once it is dispatched, the servlet gets the real value.
   */
  @Override
  public boolean isInitial() {
    return !dispatched || !serverTransaction.isInDialog();
  }

  void markDispatched() {
    dispatched = true;
  }

  @Override
  public @Nullable String getHeader(String name) {
    return serverTransaction.head().first(name);
  }

  @Override
  public ListIterator<String> getHeaders(String name) {
    return serverTransaction.head().lines(name).listIterator();
  }

  @Override
  public String getRemoteAddr() {
    return serverTransaction.flow().peer().getAddress().getHostAddress();
  }

  @Override
  public int getRemotePort() {
    return serverTransaction.flow().peer().getPort();
  }

  @Override
  public String getTransport() {
    return serverTransaction.flow().transport().name();
  }

  @Override
  public SipServletResponse createResponse(
      int status, @Nullable String reason, boolean validate, boolean received) {
    StatusLine line = new StatusLine();
    line.setStatusCode(status);
    line.setReasonPhrase(reason == null ? SIPResponse.getReasonPhrase(status) : reason);
    SIPResponse response = new SIPResponse();
    response.setStatusLine(line);
    response.setCSeq(request.getCSeq());
    List<Field> fields = new ArrayList<>();
    fields.add(new Field("To", serverTransaction.localAddress()));
    // No other response has a Record-Route: RFC 3903 6, RFC 3261 10.3.
    if (getMethod().equals(Request.SUBSCRIBE) || getMethod().equals(Request.NOTIFY)) {
      serverTransaction
          .head()
          .lines("Record-Route")
          .forEach(hop -> fields.add(new Field("Record-Route", hop)));
      if (status < 300) {
        fields.add(new Field("Contact", "<" + serverTransaction.flow().localUri(usesSips()) + ">"));
      }
    }
    return new OutgoingResponse(response, fields, this, sipFactoryImpl);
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
}
