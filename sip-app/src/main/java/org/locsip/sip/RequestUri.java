package org.locsip.sip;

import javax.servlet.sip.SipServletRequest;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.notifier.list.ListPolicy;
import org.locsip.sip.message.Refusal;

/** The Request-URI, and nothing else in a request, names the Target. */
final class RequestUri {
  private RequestUri() {}

  static UserId user(SipServletRequest request, Users users) throws Refusal {
    return users
        .parse(request.getRequestURI().toString())
        .orElseThrow(() -> new Refusal(416, "the Request-URI is not a sip, pres or tel URI"));
  }

  static Refusal notServed(UserId target, ListPolicy policy) {
    return new Refusal(
        404,
        policy.locationServer()
            ? target.domain() + " is not one of this server's domains"
            : "this node is not a Location Server");
  }
}
