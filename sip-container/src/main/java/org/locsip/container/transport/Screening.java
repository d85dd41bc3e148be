package org.locsip.container.transport;

import gov.nist.javax.sip.header.Via;
import gov.nist.javax.sip.message.SIPRequest;
import java.text.ParseException;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Refuses, with a cause, the requests that the stack would drop or the dispatcher would relay. */
final class Screening {
  /** These only ever belong to a call, and there are no calls here. */
  private static final Set<String> IN_CALL = Set.of("BYE", "PRACK", "UPDATE", "INFO", "CANCEL");

  private static final Set<String> NEED_CONTACT = Set.of("SUBSCRIBE", "REFER");

  private Screening() {}

  static void check(SIPRequest request) throws Unacceptable {
    String method = request.getMethod();
    if (!request.getRequestLine().getSipVersion().equals("SIP/2.0")) {
      throw new Unacceptable(505, "only SIP/2.0 is spoken");
    }
    require(request.getTopmostVia(), "Via");
    require(request.getFrom(), "From");
    require(request.getTo(), "To");
    require(request.getCallId(), "Call-ID");
    require(request.getCSeq(), "CSeq");
    if (!request.getCSeq().getMethod().equals(method)) {
      throw new Unacceptable(400, "the method in CSeq is not the request's");
    }
    String branch = String.valueOf(request.getTopmostVia().getBranch());
    if (!branch.toLowerCase(Locale.ROOT).startsWith("z9hg4bk")) {
      throw new Unacceptable(400, "the Via branch must begin with z9hG4bK");
    }
    if (IN_CALL.contains(method) || (method.equals("NOTIFY") && request.getToTag() == null)) {
      throw new Unacceptable(481, "no such dialog or transaction");
    }
    if (method.equals("INVITE") || method.equals("ACK")) {
      throw new Unacceptable(501, "this server takes no calls");
    }
    if (NEED_CONTACT.contains(method) && request.getToTag() == null) {
      require(request.getContactHeader(), "Contact");
    }
    if (method.equals("PUBLISH") && request.getHeader("Event") == null) {
      throw new Unacceptable(489, "no Event header");
    }
    if (method.equals("NOTIFY")) {
      require(request.getHeader("Event"), "Event");
      require(request.getHeader("Subscription-State"), "Subscription-State");
    }
  }

  /** Makes the response go back where the request came from (RFC 3261 18.2.1, RFC 3581). */
  static void markSource(SIPRequest request, Flow flow) throws Unacceptable {
    Via via = request.getTopmostVia();
    via.removeParameter(Via.MADDR);
    via.removeParameter(Via.RECEIVED);
    try {
      via.setTransport(flow.getTransport());
      if (via.hasParameter(Via.RPORT)) {
        via.setParameter(Via.RPORT, Integer.toString(flow.getPeerPort()));
      }
      if (via.hasParameter(Via.RPORT) || !via.getHost().equals(flow.getPeerAddress())) {
        via.setReceived(flow.getPeerAddress());
      }
    } catch (ParseException e) {
      throw new Unacceptable(400, "malformed Via header");
    }
  }

  private static void require(@Nullable Object header, String name) throws Unacceptable {
    if (header == null) {
      throw new Unacceptable(400, "no " + name + " header");
    }
  }
}
