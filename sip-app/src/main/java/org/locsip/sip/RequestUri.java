package org.locsip.sip;

import javax.servlet.sip.SipServletRequest;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.sip.message.Refusal;

/** The Request-URI, and nothing else in a request, names the Target. */
final class RequestUri {
  private RequestUri() {}

  static UserId target(SipServletRequest request, Users users) throws Refusal {
    UserId target =
        users
            .parse(request.getRequestURI().toString())
            .orElseThrow(() -> new Refusal(416, "the Request-URI is not a sip, pres or tel URI"));
    String domain = target.domain();
    if (domain != null && !users.isLocal(domain)) {
      throw new Refusal(404, domain + " is not one of this server's domains");
    }
    return target;
  }
}
