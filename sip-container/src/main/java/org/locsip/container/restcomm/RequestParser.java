package org.locsip.container.restcomm;

import gov.nist.javax.sip.header.CSeq;
import gov.nist.javax.sip.header.CallID;
import gov.nist.javax.sip.header.MaxForwards;
import gov.nist.javax.sip.header.SIPHeader;
import gov.nist.javax.sip.header.Via;
import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.parser.AddressParser;
import gov.nist.javax.sip.parser.ContactParser;
import gov.nist.javax.sip.parser.FromParser;
import gov.nist.javax.sip.parser.HeaderParser;
import gov.nist.javax.sip.parser.RecordRouteParser;
import gov.nist.javax.sip.parser.RequestLineParser;
import gov.nist.javax.sip.parser.ToParser;
import java.text.ParseException;
import java.util.Map;
import java.util.function.Function;
import javax.sip.InvalidArgumentException;
import org.jspecify.annotations.Nullable;
import org.locsip.container.transaction.ServerTransaction;
import org.locsip.container.transport.MessageHead;
import org.locsip.container.transport.MessageHead.Field;
import org.locsip.container.transport.RejectedMessageException;
import org.locsip.container.transport.SipTransport;

/**
 * Makes the JAIN-SIP request that the dispatcher works with, and so checks the headers that make a
 * dialog. The rest stay text, so a vendor's odd header causes no refusal. Route is checked and left
 * out: the dispatcher would look its hosts up on the reading thread, and obey its private
 * parameters in them.
 */
final class RequestParser {
  private static final Map<String, Function<String, HeaderParser>> PARSERS =
      Map.of(
          "From",
          FromParser::new,
          "To",
          ToParser::new,
          "Contact",
          ContactParser::new,
          "Record-Route",
          RecordRouteParser::new);

  private RequestParser() {}

  static SIPRequest parse(ServerTransaction transaction) throws RejectedMessageException {
    MessageHead head = transaction.head();
    SIPRequest request = start(head.startLine());
    request.addHeader(via(transaction.flow().transport()));
    for (Field field : head.fields()) {
      attach(request, field);
    }
    if (head.first("Max-Forwards") == null) {
      attach(request, new Field("Max-Forwards", "70"));
    }
    if (!request.getCSeq().getMethod().equals(request.getMethod())
        || !request.getMethod().equals(head.method())) {
      throw new RejectedMessageException(400, "the method in CSeq is not the request's");
    }
    if ((request.getToTag() != null) != transaction.isInDialog()) {
      throw new RejectedMessageException(400, "malformed To header");
    }
    if (transaction.body().length > 0) {
      request.setMessageContent(transaction.body());
    }
    return request;
  }

  private static SIPRequest start(String line) throws RejectedMessageException {
    if (!line.endsWith("SIP/2.0") && line.matches("\\S+ \\S+ SIP/\\S+")) {
      throw new RejectedMessageException(505, "only SIP/2.0 is spoken");
    }
    try {
      SIPRequest request = new SIPRequest();
      request.setRequestLine(new RequestLineParser(line + "\n").parse());
      return request;
    } catch (ParseException | RuntimeException e) {
      throw new RejectedMessageException(400, "malformed request line");
    }
  }

  private static void attach(SIPRequest request, Field field) throws RejectedMessageException {
    try {
      SIPHeader header = header(field);
      if (header != null) {
        request.attachHeader(header, false);
      } else if (field.is("Expires")) {
        var unused = field.number();
      } else if (field.is("Route")) {
        checkRoutes(field);
      }
    } catch (ParseException | InvalidArgumentException | RuntimeException e) {
      throw new RejectedMessageException(400, "malformed " + field.name() + " header");
    }
  }

  /** Simple headers are built directly, which is much faster than JAIN-SIP's parsers. */
  private static @Nullable SIPHeader header(Field field)
      throws ParseException, InvalidArgumentException, RejectedMessageException {
    String value = field.value();
    if (field.is("Call-ID")) {
      if (value.isEmpty()) {
        throw new ParseException("empty", 0);
      }
      return new CallID(value);
    }
    if (field.is("Max-Forwards")) {
      return new MaxForwards(Math.toIntExact(field.number()));
    }
    if (field.is("CSeq")) {
      int gap = value.replace('\t', ' ').indexOf(' ');
      CSeq cseq = new CSeq();
      cseq.setSeqNumber(new Field("CSeq", value.substring(0, gap)).number());
      cseq.setMethod(value.substring(gap).strip());
      return cseq;
    }
    for (Map.Entry<String, Function<String, HeaderParser>> parser : PARSERS.entrySet()) {
      if (field.is(parser.getKey())) {
        return parser.getValue().apply(field.name() + ": " + value + "\n").parse();
      }
    }
    return null;
  }

  /** A placeholder: the dispatcher reads only its transport. The transaction has the real Via. */
  private static Via via(SipTransport transport) {
    try {
      Via via = new Via();
      via.setTransport(transport.name());
      via.setHost("peer");
      return via;
    } catch (ParseException e) {
      throw new IllegalStateException(e);
    }
  }

  private static void checkRoutes(Field line) throws ParseException, RejectedMessageException {
    for (String route : line.items()) {
      if (!new AddressParser(route + "\n").address(true).getURI().isSipURI()) {
        throw new RejectedMessageException(400, "Route must hold a SIP URI");
      }
    }
  }
}
