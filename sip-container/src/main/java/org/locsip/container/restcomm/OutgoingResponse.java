package org.locsip.container.restcomm;

import gov.nist.javax.sip.header.CSeq;
import gov.nist.javax.sip.header.ContentLength;
import gov.nist.javax.sip.header.SIPHeader;
import gov.nist.javax.sip.message.SIPResponse;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.locsip.container.transaction.EncodedResponse;
import org.locsip.container.transaction.ServerTransaction;
import org.locsip.container.transport.MessageHead;
import org.locsip.container.transport.MessageHead.Field;
import org.mobicents.servlet.sip.message.SipFactoryImpl;
import org.mobicents.servlet.sip.message.SipServletResponseImpl;

/** A response that leaves neither a session nor a dialog behind. */
final class OutgoingResponse extends SipServletResponseImpl {
  private static final long serialVersionUID = 1L;

  private final transient SIPResponse response;
  private final transient List<Field> fields;
  private final transient ServerTransaction serverTransaction;

  OutgoingResponse(
      SIPResponse response, List<Field> fields, IncomingRequest request, SipFactoryImpl factory) {
    super(response, factory, request.getTransaction(), null, null, false, false);
    this.response = response;
    this.fields = fields;
    serverTransaction = request.serverTransaction();
    setSipSession(request.getSipSession());
    setOriginalRequest(request);
  }

  /** Takes the value as it is, where Restcomm would parse it and write it anew. */
  @Override
  public void setHeader(String name, String value) {
    fields.removeIf(earlier -> earlier.is(name));
    addHeader(name, value);
  }

  @Override
  public void addHeader(String name, String value) {
    Field field = new Field(name, value);
    if (field.hasControlCharacter()) {
      throw new IllegalArgumentException("a control character in the " + name + " header");
    }
    fields.add(field);
  }

  @Override
  public @Nullable String getHeader(String name) {
    return head().first(name);
  }

  @Override
  public void send() {
    serverTransaction.respond(
        EncodedResponse.of(
            head(), Objects.requireNonNullElse(response.getRawContent(), new byte[0])));
  }

  /** With whatever the API's other methods have put into Restcomm's message. */
  private MessageHead head() {
    List<Field> all = new ArrayList<>(fields);
    for (Iterator<SIPHeader> headers = response.getHeaders(); headers.hasNext(); ) {
      SIPHeader header = headers.next();
      if (!(header instanceof CSeq || header instanceof ContentLength)) {
        all.add(new Field(header.getName(), header.getHeaderValue()));
      }
    }
    return new MessageHead("SIP/2.0 " + getStatus() + " " + getReasonPhrase(), all);
  }

  @Override
  public void setContentLengthLong(long length) {
    setContentLength(Math.toIntExact(length));
  }
}
