package org.locsip.sip;

import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import javax.servlet.sip.SipServletRequest;
import org.locsip.filters.FilterDocument;
import org.locsip.filters.FilterReader;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.notifier.Asked;
import org.locsip.notifier.Notifier;
import org.locsip.notifier.Outcome;
import org.locsip.notifier.Refresh;
import org.locsip.notifier.Subscription;
import org.locsip.notifier.dialog.Dialog;
import org.locsip.notifier.rate.Rates;
import org.locsip.policy.Watcher;
import org.locsip.qos.Qos;
import org.locsip.qos.QosReader;
import org.locsip.settings.Settings;
import org.locsip.sip.message.Bodies;
import org.locsip.sip.message.BodyPart;
import org.locsip.sip.message.Dialogs;
import org.locsip.sip.message.Element;
import org.locsip.sip.message.Headers;
import org.locsip.sip.message.Refusal;
import org.locsip.sip.message.Responder;
import org.locsip.xcap.UrlFetcher;

/** Reads a SUBSCRIBE for location (LOCSIP 5.1.3), and hands it to the notifier. */
public final class Subscribing {
  private static final String PIDF = "application/pidf+xml";
  private static final String SIMPLE_FILTER = "application/simple-filter+xml";
  private static final String DELTA_FILTER = "application/location-delta-filter+xml";
  private static final String QOS = "application/location-qos+xml";
  static final String BODY_TYPES =
      String.join(", ", SIMPLE_FILTER, DELTA_FILTER, QOS, "multipart/mixed");

  private final Notifier notifier;
  private final RemoteRegions regions;
  private final Users users;
  private final FilterReader filters;
  private final QosReader qosReader;
  private final boolean requireFeatureTag;
  private final int maxExpires;
  private final int maxBodyBytes;

  public Subscribing(Settings settings, SafeXml xml, Notifier notifier, UrlFetcher urls) {
    this.notifier = notifier;
    regions = new RemoteRegions(urls);
    users = settings.users();
    filters =
        new FilterReader(
            xml,
            users,
            settings.get(Settings.LIMIT_VERTICES),
            settings.get(Settings.LIMIT_TRIGGERS));
    qosReader = new QosReader(xml);
    requireFeatureTag = settings.get(Settings.REQUIRE_FEATURE_TAG);
    maxExpires = settings.get(Settings.MAX_EXPIRES);
    maxBodyBytes = settings.get(Settings.LIMIT_SIP_BODY);
  }

  void initial(SipServletRequest request, Element event, Responder responder)
      throws Refusal, IOException {
    Headers headers = Headers.of(request);
    if (requireFeatureTag && !headers.hasFeatureTag()) {
      throw new Refusal(403, "the +g.oma.locsip feature tag is missing from Accept-Contact");
    }
    UserId target = RequestUri.target(request, users);
    String entity = request.getRequestURI().toString();
    Watcher watcher = headers.sender(users);
    Dialog dialog = Dialogs.created(request, event);
    regions.resolve(
        read(request, event),
        watcher,
        responder,
        asked -> notifier.subscribe(dialog, target, entity, watcher, asked, responder));
  }

  void inDialog(SipServletRequest request, Responder responder) throws Refusal, IOException {
    Subscription known = notifier.find(Dialogs.id(request));
    if (known == null) {
      responder.accept(Outcome.Refused.NO_SUCH_DIALOG);
      return;
    }
    if (!request.getMethod().equals("SUBSCRIBE")) {
      throw new Refusal(405, "this dialog takes only SUBSCRIBE", Map.of("Allow", "SUBSCRIBE"));
    }
    Headers headers = Headers.of(request);
    Events.checkRequire(headers);
    Element event = Events.presence(headers);
    Refresh refresh = Dialogs.refresh(request, known.dialog(), event, headers.sender(users));
    regions.resolve(
        read(request, event),
        known.watcher(),
        responder,
        asked -> notifier.refresh(refresh, asked, responder));
  }

  private Asked read(SipServletRequest request, Element event) throws Refusal, IOException {
    Headers headers = Headers.of(request);
    if (!headers.accepts(PIDF)) {
      throw new Refusal(406, "Accept must include " + PIDF, Map.of("Accept", PIDF));
    }
    Duration expires = headers.expires(maxExpires);
    FilterDocument filter = null;
    Qos qos = null;
    try {
      for (BodyPart part : Bodies.read(headers, request.getRawContent(), maxBodyBytes)) {
        String type = part.type().token();
        boolean isFilter = type.equals(SIMPLE_FILTER) || type.equals(DELTA_FILTER);
        if ((isFilter && filter != null) || (type.equals(QOS) && qos != null)) {
          throw new Refusal(488, "more than one " + (isFilter ? "filter" : "QoS") + " document");
        } else if (isFilter) {
          filter = filters.read(part.xml());
        } else if (type.equals(QOS)) {
          qos = qosReader.read(part.xml());
        } else {
          part.refuseUnlessOptional(BODY_TYPES);
        }
      }
    } catch (InvalidDocumentException e) {
      throw new Refusal(488, String.valueOf(e.getMessage()));
    }
    boolean related = !headers.all("Accept").isEmpty() && headers.accepts("multipart/related");
    return new Asked(
        expires, filter, Map.of(), qos, rates(event), headers.single("Suppress-If-Match"), related);
  }

  private static Rates rates(Element event) throws Refusal {
    try {
      return Rates.parse(event::parameter);
    } catch (IllegalArgumentException e) {
      throw new Refusal(400, String.valueOf(e.getMessage()));
    }
  }
}
