package org.locsip.sip.message;

import java.text.ParseException;
import java.util.List;
import javax.servlet.sip.SipServletRequest;
import org.jspecify.annotations.Nullable;
import org.locsip.container.NextHop;
import org.locsip.container.RequestContext;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.DialogId;
import org.locsip.notifier.model.RefreshRequest;
import org.locsip.notifier.model.ServedUser;
import org.locsip.policy.Watcher;

/** Reads the dialog that a SUBSCRIBE makes or belongs to (RFC 3261 12.1.1, 12.2.2). */
public final class Dialogs {
  private Dialogs() {}

  public static Dialog created(SipServletRequest request, HeaderValue event) throws SipRefusal {
    SipHeaders headers = SipHeaders.of(request);
    String local = RequestContext.of(request).localAddress();
    List<String> routeSet = headers.all("Record-Route");
    String contact = contact(headers, routeSet);
    if (contact == null) {
      throw new SipRefusal(400, "no Contact header");
    }
    return new Dialog(
        id(request, local),
        local,
        request.getHeader("From"),
        contact,
        routeSet,
        eventHeader(event),
        headers.first("Priority").map(HeaderValue::value).orElse(null),
        request.getHeader("P-Charging-Vector"),
        sequence(request),
        0);
  }

  /** TS 24.229 5.7.1.3A. Null if it is the user in the Request-URI. */
  public static @Nullable ServedUser servedUser(SipServletRequest request) {
    SipHeaders headers = SipHeaders.of(request);
    boolean routedAsOriginating = RequestContext.of(request).ownRouteParameter("orig").isPresent();
    HeaderValue named = headers.first("P-Served-User").orElse(null);
    if (named == null) {
      return routedAsOriginating
          ? headers.elements("P-Asserted-Identity").stream()
              .findFirst()
              .map(sender -> new ServedUser(sender.uri(), true))
              .orElse(null)
          : null;
    }
    boolean originating =
        routedAsOriginating || "orig".equalsIgnoreCase(named.parameter("sescase"));
    return !originating && named.uri().equals(request.getRequestURI().toString())
        ? null
        : new ServedUser(named.uri(), originating);
  }

  public static DialogId id(SipServletRequest request) throws SipRefusal {
    return id(request, request.getHeader("To"));
  }

  public static RefreshRequest refresh(
      SipServletRequest request, Dialog known, HeaderValue event, Watcher sender)
      throws SipRefusal {
    String contact = contact(SipHeaders.of(request), known.routeSet());
    return new RefreshRequest(known.id(), sequence(request), eventHeader(event), contact, sender);
  }

  private static DialogId id(SipServletRequest request, String local) throws SipRefusal {
    String localTag = HeaderValue.parse(local).parameter("tag");
    String remoteTag = HeaderValue.parse(request.getHeader("From")).parameter("tag");
    if (localTag == null || remoteTag == null) {
      throw new SipRefusal(400, "From has no tag");
    }
    return new DialogId(request.getCallId(), localTag, remoteTag);
  }

  /** A subscription whose NOTIFYs could never be sent is refused now. */
  private static @Nullable String contact(SipHeaders headers, List<String> routeSet)
      throws SipRefusal {
    List<HeaderValue> contacts = headers.elements("Contact");
    if (contacts.isEmpty()) {
      return null;
    }
    if (contacts.size() > 1) {
      throw new SipRefusal(400, "Contact must hold exactly one URI");
    }
    try {
      NextHop.of(contacts.get(0).uri(), routeSet);
    } catch (ParseException e) {
      throw new SipRefusal(400, "cannot send to this Contact or Record-Route: " + e.getMessage());
    }
    return contacts.get(0).uri();
  }

  /** RFC 6665 8.2.1: a NOTIFY is matched by the package and the id. */
  private static String eventHeader(HeaderValue event) throws SipRefusal {
    String id = event.parameter("id");
    if (id != null && !id.matches("[\\w.!%*+`'~-]+")) {
      throw new SipRefusal(400, "the Event id is not a token");
    }
    return id == null ? event.value().intern() : event.value() + ";id=" + id;
  }

  public static long sequence(SipServletRequest request) {
    String cseq = request.getHeader("CSeq");
    return Long.parseLong(cseq, 0, HeaderValue.digits(cseq), 10);
  }
}
