package org.locsip.container.transport;

import gov.nist.javax.sip.header.ExtensionHeaderImpl;
import gov.nist.javax.sip.header.SIPHeader;
import gov.nist.javax.sip.message.SIPMessage;
import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.message.SIPResponse;
import gov.nist.javax.sip.parser.AddressParser;
import gov.nist.javax.sip.parser.ParserFactory;
import gov.nist.javax.sip.parser.RequestLineParser;
import gov.nist.javax.sip.parser.StatusLineParser;
import java.text.ParseException;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Builds JAIN-SIP messages. Only the headers that the stack and the dispatcher work with go through
 * their parsers. The rest stay text, so a vendor's odd header spoils nothing, and the application
 * reads exactly what was sent. The body stays bytes.
 */
public final class Messages {
  private static final Set<String> PARSED =
      Set.of(
          "via",
          "from",
          "to",
          "call-id",
          "cseq",
          "max-forwards",
          "contact",
          "record-route",
          "event",
          "expires",
          "content-type");

  /** The length is set with the body. Join and Replaces would make the dispatcher seek a call. */
  private static final Set<String> DROPPED = Set.of("content-length", "join", "replaces");

  /** Up to a comma that is outside quotes and angle brackets. */
  private static final Pattern LIST_ITEM =
      Pattern.compile("((?:\"(?:[^\"\\\\]|\\\\.)*+\"|<[^>]*+>|[^,\"<])++)(?:,|$)");

  private Messages() {}

  public static SIPHeader header(String name, String value) throws ParseException {
    if (PARSED.contains(name.toLowerCase(Locale.ROOT))) {
      return ParserFactory.createParser(name + ": " + value + "\n").parse();
    }
    ExtensionHeaderImpl header = new ExtensionHeaderImpl(name);
    header.setValue(value);
    return header;
  }

  static SIPMessage parse(Head head, byte[] body) throws Unacceptable {
    SIPMessage message = start(head);
    for (Head.Field field : head.fields()) {
      if (field.name().isEmpty()) {
        throw new Unacceptable(400, "a header line has no name");
      }
      if (!DROPPED.contains(field.key())) {
        attach(message, field);
      }
    }
    if (body.length > 0) {
      message.setMessageContent(body);
    }
    return message;
  }

  private static SIPMessage start(Head head) throws Unacceptable {
    try {
      if (head.isResponse()) {
        SIPResponse response = new SIPResponse();
        response.setStatusLine(new StatusLineParser(head.startLine() + "\n").parse());
        return response;
      }
      SIPRequest request = new ReceivedRequest();
      request.setRequestLine(new RequestLineParser(head.startLine().strip() + "\n").parse());
      return request;
    } catch (ParseException | RuntimeException e) {
      throw head.startLine().matches("\\S+ \\S+ SIP/(?!2\\.0)\\S+")
          ? new Unacceptable(505, "only SIP/2.0 is spoken")
          : new Unacceptable(400, "malformed request line");
    }
  }

  private static void attach(SIPMessage message, Head.Field field) throws Unacceptable {
    String value =
        field.name().equalsIgnoreCase("Expires")
            ? Long.toString(Math.min(Head.number(field), Integer.MAX_VALUE))
            : field.value();
    if (value.chars().anyMatch(c -> c < ' ' && c != '\t')) {
      throw new Unacceptable(400, "a control character in the " + field.name() + " header");
    }
    try {
      if (field.key().equals("route") && message instanceof ReceivedRequest request) {
        addRoutes(request, value);
      } else {
        message.attachHeader(header(field.name(), value), false);
      }
    } catch (ParseException | RuntimeException e) {
      throw new Unacceptable(400, "malformed " + field.name() + " header");
    }
  }

  private static void addRoutes(ReceivedRequest request, String line)
      throws ParseException, Unacceptable {
    Matcher item = LIST_ITEM.matcher(line);
    for (int at = 0; at < line.length(); at = item.end()) {
      if (!item.region(at, line.length()).lookingAt()) {
        throw new ParseException("not a list", at);
      }
      String route = item.group(1).strip();
      if (!new AddressParser(route + "\n").address(true).getURI().isSipURI()) {
        throw new Unacceptable(400, "Route must hold a SIP URI");
      }
      request.addRoute(route);
    }
  }
}
