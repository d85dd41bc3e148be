package org.locsip.sip;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import javax.servlet.sip.SipServletRequest;
import org.locsip.sip.message.Element;
import org.locsip.sip.message.Headers;
import org.locsip.sip.message.Refusal;
import org.locsip.sip.message.Responder;

/** Takes an admitted request to its event package (RFC 6665, RFC 3903). */
public final class Events {
  private static final String PACKAGES = "presence";

  private final Subscribing subscribing;
  private final Publishing publishing;

  public Events(Subscribing subscribing, Publishing publishing) {
    this.subscribing = subscribing;
    this.publishing = publishing;
  }

  /** The headers that say so in the answer to OPTIONS. */
  Map<String, String> capabilities() {
    return Map.of("Allow-Events", PACKAGES, "Accept", Subscribing.BODY_TYPES);
  }

  /** An initial SUBSCRIBE or PUBLISH, or any request in a dialog. */
  void serve(SipServletRequest request, Origin origin, Responder responder)
      throws Refusal, IOException {
    if (!request.isInitial()) {
      subscribing.inDialog(request, responder);
      return;
    }
    Headers headers = Headers.of(request);
    checkRequire(headers);
    Element event = presence(headers);
    if (request.getMethod().equals("SUBSCRIBE")) {
      subscribing.initial(request, event, responder);
    } else if (origin.peerDomain() == null) {
      publishing.publish(request, responder);
    } else {
      throw new Refusal(403, "another domain may not publish here");
    }
  }

  /** RFC 3261 8.2.2.3. Only "pref" is known, which says that feature tags are in use. */
  static void checkRequire(Headers headers) throws Refusal {
    List<String> unknown =
        headers.all("Require").stream().filter(option -> !option.equals("pref")).toList();
    if (!unknown.isEmpty()) {
      String options = String.join(", ", unknown);
      throw new Refusal(420, "not supported: " + options, Map.of("Unsupported", options));
    }
  }

  static Element presence(Headers headers) throws Refusal {
    return headers
        .first("Event")
        .filter(event -> event.value().equals("presence"))
        .orElseThrow(
            () -> new Refusal(489, "the Event must be presence", Map.of("Allow-Events", PACKAGES)));
  }
}
