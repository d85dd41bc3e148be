package org.locsip.sip;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import javax.servlet.sip.SipServletRequest;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.diff.DiffSubscription;
import org.locsip.sip.diff.DiffSubscribeHandler;
import org.locsip.sip.message.HeaderValue;
import org.locsip.sip.message.Headers;
import org.locsip.sip.message.Responder;
import org.locsip.sip.message.SipRefusal;

/** Takes an admitted request to its event package (RFC 6665, RFC 3903). */
public final class EventPackages {
  private static final String PRESENCE = "presence";

  /** The option tag of RFC 3840, which only says that feature tags are in use. */
  private static final String PREFERENCES = "pref";

  private final SubscribeHandler subscribing;
  private final PublishHandler publishing;
  private final NotifyHandler notifications;
  private final @Nullable DiffSubscribeHandler documents;
  private final List<String> options;
  private final List<String> packages;

  /** With an outside XDMS there are no {@code documents} to subscribe to. */
  public EventPackages(
      SubscribeHandler subscribing,
      PublishHandler publishing,
      NotifyHandler notifications,
      @Nullable DiffSubscribeHandler documents) {
    this.notifications = notifications;
    options =
        subscribing.servesLists()
            ? List.of(PREFERENCES, SubjectResolver.EVENT_LIST, SubjectResolver.CONTAINED)
            : List.of(PREFERENCES);
    this.subscribing = subscribing;
    this.publishing = publishing;
    this.documents = documents;
    packages =
        documents == null ? List.of(PRESENCE) : List.of(PRESENCE, DiffSubscribeHandler.EVENT);
  }

  /** The headers that say so in the answer to OPTIONS. */
  Map<String, String> capabilities() {
    return Map.of(
        "Allow-Events",
        String.join(", ", packages),
        "Supported",
        String.join(", ", options),
        "Accept",
        subscribing.bodyTypes());
  }

  /** An initial SUBSCRIBE or PUBLISH, or any request in a dialog. */
  void serve(SipServletRequest request, Origin origin, Responder responder)
      throws SipRefusal, IOException {
    Headers headers = Headers.of(request);
    checkRequire(headers);
    if (!request.isInitial()) {
      inDialog(request, origin, responder);
      return;
    }
    if (request.getMethod().equals("PUBLISH")) {
      presence(headers);
      checkOwnNetwork(origin, "publish here");
      publishing.publish(request, responder);
      return;
    }
    HeaderValue event = event(headers, packages);
    if (documents != null && event.value().equals(DiffSubscribeHandler.EVENT)) {
      checkOwnNetwork(origin, "subscribe to documents");
      documents.initial(request, event, responder);
    } else {
      subscribing.initial(request, event, origin, responder);
    }
  }

  private void inDialog(SipServletRequest request, Origin origin, Responder responder)
      throws SipRefusal, IOException {
    if (request.getMethod().equals("NOTIFY")) {
      notifications.receive(request, origin, responder);
      return;
    }
    DiffSubscription known = documents == null ? null : documents.find(request);
    if (documents == null || known == null) {
      subscribing.inDialog(request, responder);
      return;
    }
    checkOwnNetwork(origin, "subscribe to documents");
    checkIsSubscribe(request);
    documents.refresh(request, known, event(Headers.of(request), packages), responder);
  }

  static void checkIsSubscribe(SipServletRequest request) throws SipRefusal {
    if (!request.getMethod().equals("SUBSCRIBE")) {
      throw new SipRefusal(405, "this dialog takes only SUBSCRIBE", Map.of("Allow", "SUBSCRIBE"));
    }
  }

  private static void checkOwnNetwork(Origin origin, String deed) throws SipRefusal {
    if (origin.peerDomain() != null) {
      throw new SipRefusal(403, "another domain may not " + deed);
    }
  }

  /** RFC 3261 8.2.2.3. */
  private void checkRequire(Headers headers) throws SipRefusal {
    List<String> unknown =
        headers.all("Require").stream().filter(option -> !options.contains(option)).toList();
    if (!unknown.isEmpty()) {
      String names = String.join(", ", unknown);
      throw new SipRefusal(420, "not supported: " + names, Map.of("Unsupported", names));
    }
  }

  static HeaderValue presence(Headers headers) throws SipRefusal {
    return event(headers, List.of(PRESENCE));
  }

  private static HeaderValue event(Headers headers, List<String> allowed) throws SipRefusal {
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
