package org.locsip.sip;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import javax.servlet.sip.SipServletRequest;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.xcapdiff.DiffSubscription;
import org.locsip.sip.diff.DiffSubscribeHandler;
import org.locsip.sip.message.HeaderValue;
import org.locsip.sip.message.Responder;
import org.locsip.sip.message.SipHeaders;
import org.locsip.sip.message.SipRefusal;

/** Takes an admitted request to its event package (RFC 6665, RFC 3903). */
public final class EventPackages {
  private static final String PRESENCE = "presence";

  /** The option tag of RFC 3840, which only says that feature tags are in use. */
  private static final String PREFERENCES = "pref";

  private final SubscribeHandler subscribes;
  private final PublishHandler publishes;
  private final NotifyHandler notifies;
  private final @Nullable DiffSubscribeHandler documents;
  private final List<String> options;
  private final List<String> packages;

  /** With an outside XDMS there are no {@code documents} to subscribe to. */
  public EventPackages(
      SubscribeHandler subscribes,
      PublishHandler publishes,
      NotifyHandler notifies,
      @Nullable DiffSubscribeHandler documents) {
    this.notifies = notifies;
    options =
        subscribes.servesLists()
            ? List.of(PREFERENCES, SubjectResolver.EVENT_LIST, SubjectResolver.CONTAINED)
            : List.of(PREFERENCES);
    this.subscribes = subscribes;
    this.publishes = publishes;
    this.documents = documents;
    packages =
        documents == null ? List.of(PRESENCE) : List.of(PRESENCE, DiffSubscribeHandler.EVENT);
  }

  /** The headers for the answer to OPTIONS. */
  Map<String, String> capabilities() {
    return Map.of(
        "Allow-Events",
        String.join(", ", packages),
        "Supported",
        String.join(", ", options),
        "Accept",
        subscribes.bodyTypes());
  }

  /** An initial SUBSCRIBE or PUBLISH, or any request in a dialog. */
  void serve(SipServletRequest request, RequestOrigin origin, Responder responder)
      throws SipRefusal, IOException {
    SipHeaders headers = SipHeaders.of(request);
    headers.requireKnownOptions("Require", options);
    if (!request.isInitial()) {
      inDialog(request, origin, responder);
      return;
    }
    if (request.getMethod().equals("PUBLISH")) {
      presence(headers);
      checkOwnNetwork(origin, "publish here");
      publishes.publish(request, responder);
      return;
    }
    HeaderValue event = event(headers, packages);
    if (documents != null && event.value().equals(DiffSubscribeHandler.EVENT)) {
      checkOwnNetwork(origin, "subscribe to documents");
      documents.initial(request, event, responder);
    } else {
      subscribes.initial(request, event, origin, responder);
    }
  }

  private void inDialog(SipServletRequest request, RequestOrigin origin, Responder responder)
      throws SipRefusal, IOException {
    if (request.getMethod().equals("NOTIFY")) {
      notifies.receive(request, origin, responder);
      return;
    }
    DiffSubscription known = documents == null ? null : documents.find(request);
    if (documents == null || known == null) {
      subscribes.inDialog(request, responder);
      return;
    }
    checkOwnNetwork(origin, "subscribe to documents");
    checkIsSubscribe(request);
    documents.refresh(request, known, event(SipHeaders.of(request), packages), responder);
  }

  static void checkIsSubscribe(SipServletRequest request) throws SipRefusal {
    if (!request.getMethod().equals("SUBSCRIBE")) {
      throw new SipRefusal(405, "this dialog takes only SUBSCRIBE", Map.of("Allow", "SUBSCRIBE"));
    }
  }

  private static void checkOwnNetwork(RequestOrigin origin, String action) throws SipRefusal {
    if (origin.peerDomain() != null) {
      throw new SipRefusal(403, "another domain may not " + action);
    }
  }

  static HeaderValue presence(SipHeaders headers) throws SipRefusal {
    return event(headers, List.of(PRESENCE));
  }

  private static HeaderValue event(SipHeaders headers, List<String> allowed) throws SipRefusal {
    return headers
        .first("Event")
        .filter(event -> allowed.contains(event.value()))
        .orElseThrow(
            () ->
                new SipRefusal(
                    489,
                    "the Event must be " + String.join(" or ", allowed),
                    Map.of("Allow-Events", String.join(", ", allowed))));
  }
}
