package org.locsip.sip;

import javax.servlet.sip.SipServletRequest;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.notifier.rls.ListPolicy;
import org.locsip.sip.message.SipRefusal;

/** The Request-URI, and nothing else in a request, names the Target. */
final class RequestUri {
  private RequestUri() {}

  static UserId user(SipServletRequest request, Users users) throws SipRefusal {
    return users
        .parse(request.getRequestURI().toString())
        .orElseThrow(() -> new SipRefusal(416, "the Request-URI is not a sip, pres or tel URI"));
  }

  static SipRefusal notServed(UserId target, ListPolicy policy) {
    return new SipRefusal(
        404,
        policy.locationServer()
            ? (target.isTel()
                ? target + " is not one of this server's numbers"
                : target.domain() + " is not one of this server's domains")
            : "this node is not a Location Server");
  }
}
