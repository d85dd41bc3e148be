package org.locsip.container.restcomm;

import gov.nist.javax.sip.header.SIPHeader;
import gov.nist.javax.sip.header.Via;
import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.parser.AddressParser;
import gov.nist.javax.sip.parser.CSeqParser;
import gov.nist.javax.sip.parser.CallIDParser;
import gov.nist.javax.sip.parser.ContactParser;
import gov.nist.javax.sip.parser.FromParser;
import gov.nist.javax.sip.parser.HeaderParser;
import gov.nist.javax.sip.parser.MaxForwardsParser;
import gov.nist.javax.sip.parser.RecordRouteParser;
import gov.nist.javax.sip.parser.RequestLineParser;
import gov.nist.javax.sip.parser.ToParser;
import java.text.ParseException;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.locsip.container.transaction.ServerTransaction;
import org.locsip.container.transport.Head;
import org.locsip.container.transport.Head.Field;
import org.locsip.container.transport.Unacceptable;

/**
 * Makes the JAIN-SIP request that the dispatcher works with, and so checks the headers that make a
 * dialog. The rest stay text, so a vendor's odd header spoils nothing. Route is checked and left
 * out: the dispatcher would look its hosts up on the reading thread, and obey its private
 * parameters in them.
 */
final class Requests {
  private static final Map<String, Function<String, HeaderParser>> PARSERS =
      new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

  static {
    PARSERS.put("From", FromParser::new);
    PARSERS.put("To", ToParser::new);
    PARSERS.put("Call-ID", CallIDParser::new);
    PARSERS.put("CSeq", CSeqParser::new);
    PARSERS.put("Max-Forwards", MaxForwardsParser::new);
    PARSERS.put("Contact", ContactParser::new);
    PARSERS.put("Record-Route", RecordRouteParser::new);
  }

  private Requests() {}

  static SIPRequest parse(ServerTransaction transaction) throws Unacceptable {
    Head head = transaction.head();
    SIPRequest request = start(head.startLine());
    attach(request, new Field("Via", transaction.flow().transport().name()));
    for (Field field : head.fields()) {
      if (!field.is("Via")) {
        attach(request, field);
      }
    }
    if (head.first("Max-Forwards") == null) {
      attach(request, new Field("Max-Forwards", "70"));
    }
    if (!request.getCSeq().getMethod().equals(request.getMethod())
        || !request.getMethod().equals(head.method())) {
      throw new Unacceptable(400, "the method in CSeq is not the request's");
    }
    if ((request.getToTag() != null) != transaction.isInDialog()) {
      throw new Unacceptable(400, "malformed To header");
    }
    if (transaction.body().length > 0) {
      request.setMessageContent(transaction.body());
    }
    return request;
  }

  private static SIPRequest start(String line) throws Unacceptable {
    if (!line.endsWith("SIP/2.0") && line.matches("\\S+ \\S+ SIP/\\S+")) {
      throw new Unacceptable(505, "only SIP/2.0 is spoken");
    }
    try {
      SIPRequest request = new SIPRequest();
      request.setRequestLine(new RequestLineParser(line + "\n").parse());
      return request;
    } catch (ParseException | RuntimeException e) {
      throw new Unacceptable(400, "malformed request line");
    }
  }

  private static void attach(SIPRequest request, Field field) throws Unacceptable {
    try {
      Function<String, HeaderParser> parser = PARSERS.get(field.name());
      if (parser != null) {
        SIPHeader header = parser.apply(field.name() + ": " + field.value() + "\n").parse();
        request.attachHeader(header, false);
      } else if (field.is("Via")) {
        // The transaction has the real one. The dispatcher asks only for its transport.
        Via via = new Via();
        via.setTransport(field.value());
        via.setHost("peer");
        request.attachHeader(via, false);
      } else if (field.is("Expires")) {
        var unused = field.number();
      } else if (field.is("Route")) {
        checkRoutes(field);
      }
    } catch (ParseException | RuntimeException e) {
      throw new Unacceptable(400, "malformed " + field.name() + " header");
    }
  }

  private static void checkRoutes(Field line) throws ParseException, Unacceptable {
    for (String route : line.items()) {
      if (!new AddressParser(route + "\n").address(true).getURI().isSipURI()) {
        throw new Unacceptable(400, "Route must hold a SIP URI");
      }
    }
  }
}
