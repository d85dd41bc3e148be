package org.locsip.sip;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import javax.servlet.sip.SipServletRequest;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.diff.DiffSubscription;
import org.locsip.sip.diff.DiffSubscribing;
import org.locsip.sip.message.Element;
import org.locsip.sip.message.Headers;
import org.locsip.sip.message.Refusal;
import org.locsip.sip.message.Responder;

/** Takes an admitted request to its event package (RFC 6665, RFC 3903). */
public final class Events {
  private static final String PRESENCE = "presence";

  /** The option tag of RFC 3840, which only says that feature tags are in use. */
  private static final String PREFERENCES = "pref";

  private final Subscribing subscribing;
  private final Publishing publishing;
  private final Notifications notifications;
  private final @Nullable DiffSubscribing documents;
  private final List<String> options;
  private final List<String> packages;

  /** With an outside XDMS there are no {@code documents} to subscribe to. */
  public Events(
      Subscribing subscribing,
      Publishing publishing,
      Notifications notifications,
      @Nullable DiffSubscribing documents) {
    this.notifications = notifications;
    options =
        subscribing.servesLists()
            ? List.of(PREFERENCES, Subjects.EVENT_LIST, Subjects.CONTAINED)
            : List.of(PREFERENCES);
    this.subscribing = subscribing;
    this.publishing = publishing;
    this.documents = documents;
    packages = documents == null ? List.of(PRESENCE) : List.of(PRESENCE, DiffSubscribing.EVENT);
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
      throws Refusal, IOException {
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
    Element event = event(headers, packages);
    if (documents != null && event.value().equals(DiffSubscribing.EVENT)) {
      checkOwnNetwork(origin, "subscribe to documents");
      documents.initial(request, event, responder);
    } else {
      subscribing.initial(request, event, origin, responder);
    }
  }

  private void inDialog(SipServletRequest request, Origin origin, Responder responder)
      throws Refusal, IOException {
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

  static void checkIsSubscribe(SipServletRequest request) throws Refusal {
    if (!request.getMethod().equals("SUBSCRIBE")) {
      throw new Refusal(405, "this dialog takes only SUBSCRIBE", Map.of("Allow", "SUBSCRIBE"));
    }
  }

  private static void checkOwnNetwork(Origin origin, String deed) throws Refusal {
    if (origin.peerDomain() != null) {
      throw new Refusal(403, "another domain may not " + deed);
    }
  }

  /** RFC 3261 8.2.2.3. */
  private void checkRequire(Headers headers) throws Refusal {
    List<String> unknown =
        headers.all("Require").stream().filter(option -> !options.contains(option)).toList();
    if (!unknown.isEmpty()) {
      String names = String.join(", ", unknown);
      throw new Refusal(420, "not supported: " + names, Map.of("Unsupported", names));
    }
  }

  static Element presence(Headers headers) throws Refusal {
    return event(headers, List.of(PRESENCE));
  }

  private static Element event(Headers headers, List<String> allowed) throws Refusal {
    return headers
        .first("Event")
        .filter(event -> allowed.contains(event.value()))
        .orElseThrow(
            () ->
                new Refusal(
                    489,
                    "the Event must be " + String.join(" or ", allowed),
                    Map.of("Allow-Events", String.join(", ", allowed))));
  }
}
