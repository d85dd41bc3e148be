package org.locsip.sip.diff;

import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import javax.servlet.sip.SipServletRequest;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.notifier.xcapdiff.DiffNotifier;
import org.locsip.notifier.xcapdiff.DiffSubscribeRequest;
import org.locsip.notifier.xcapdiff.DiffSubscription;
import org.locsip.notifier.xcapdiff.Selection;
import org.locsip.policy.Watcher;
import org.locsip.settings.Settings;
import org.locsip.sip.message.Bodies;
import org.locsip.sip.message.BodyPart;
import org.locsip.sip.message.Dialogs;
import org.locsip.sip.message.HeaderValue;
import org.locsip.sip.message.Responder;
import org.locsip.sip.message.SipHeaders;
import org.locsip.sip.message.SipRefusal;

/** Reads a SUBSCRIBE for changes in XCAP documents (RFC 5875), and hands it to its notifier. */
public final class DiffSubscribeHandler {
  public static final String EVENT = "xcap-diff";
  public static final String BODY_TYPE = "application/resource-lists+xml";

  private static final String XCAP_DIFF = "application/xcap-diff+xml";

  private final DiffNotifier notifier;
  private final Users users;
  private final UriLists lists;
  private final int maxExpires;
  private final int maxBodyBytes;

  /** The {@code roots} are those under which subscribers may know the XDMS. */
  DiffSubscribeHandler(Settings settings, SafeXml xml, DiffNotifier notifier, List<URI> roots) {
    this.notifier = notifier;
    users = settings.users();
    lists = new UriLists(xml, new XcapPaths(users, roots));
    maxExpires = settings.get(Settings.MAX_EXPIRES);
    maxBodyBytes = settings.get(Settings.LIMIT_SIP_BODY);
  }

  /** The Request-URI means nothing here (RFC 5875 4.4). */
  public void initial(SipServletRequest request, HeaderValue event, Responder responder)
      throws SipRefusal, IOException {
    Watcher subscriber = SipHeaders.of(request).sender(users);
    notifier.subscribe(
        Dialogs.created(request, event), subscriber, read(request, subscriber), responder);
  }

  /** The subscription in whose dialog this request is, if it is one to documents. */
  public @Nullable DiffSubscription find(SipServletRequest request) throws SipRefusal {
    return notifier.find(Dialogs.id(request));
  }

  public void refresh(
      SipServletRequest request, DiffSubscription known, HeaderValue event, Responder responder)
      throws SipRefusal, IOException {
    notifier.refresh(
        Dialogs.refresh(request, known.dialog(), event, SipHeaders.of(request).sender(users)),
        read(request, known.watcher()),
        responder);
  }

  /** Any diff-processing is served by no-patching, the simplest (RFC 5875 4.3). */
  private DiffSubscribeRequest read(SipServletRequest request, Watcher subscriber)
      throws SipRefusal, IOException {
    SipHeaders headers = SipHeaders.of(request);
    headers.requireAccepted(XCAP_DIFF);
    Duration expires = headers.expires(maxExpires);
    Set<Selection> selections = null;
    for (BodyPart part : Bodies.read(headers, request.getRawContent(), maxBodyBytes)) {
      if (!part.type().token().equals(BODY_TYPE)) {
        part.refuseUnlessOptional(BODY_TYPE);
      } else if (selections != null) {
        throw new SipRefusal(488, "more than one URI list");
      } else {
        try {
          selections = lists.read(part.xml(), subscriber.identities());
        } catch (InvalidDocumentException e) {
          throw new SipRefusal(488, String.valueOf(e.getMessage()));
        }
      }
    }
    return new DiffSubscribeRequest(expires, selections, headers.single("Suppress-If-Match"));
  }
}
