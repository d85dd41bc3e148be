package org.locsip.sip;

import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import javax.servlet.sip.SipServletRequest;
import org.jspecify.annotations.Nullable;
import org.locsip.encryption.GbaKeyId;
import org.locsip.filters.FilterReader;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.notifier.model.Part;
import org.locsip.notifier.model.Rates;
import org.locsip.notifier.model.SubscribeRequest;
import org.locsip.qos.QosReader;
import org.locsip.settings.Settings;
import org.locsip.sip.message.Bodies;
import org.locsip.sip.message.BodyPart;
import org.locsip.sip.message.HeaderValue;
import org.locsip.sip.message.SipHeaders;
import org.locsip.sip.message.SipRefusal;

/** Reads what a SUBSCRIBE for location asks for (LOCSIP 5.1.3). */
final class SubscribeReader {
  private static final String PIDF = "application/pidf+xml";

  private enum Kind {
    FILTER,
    QOS,
    LIST,
    KEY_ID
  }

  private static final Map<String, Kind> KINDS =
      Map.of(
          "application/simple-filter+xml", Kind.FILTER,
          "application/location-delta-filter+xml", Kind.FILTER,
          "application/location-qos+xml", Kind.QOS,
          "application/resource-lists+xml", Kind.LIST);

  /** With the request-contained list (RFC 5367) and the B-TID (LOCSIP 6.2.6.3), where given. */
  record Parsed(SubscribeRequest requested, @Nullable Part list, @Nullable String btid) {}

  private final Map<String, Kind> kinds = new TreeMap<>(KINDS);
  private final SafeXml xml;
  private final FilterReader filters;
  private final QosReader qos;
  private final int maxExpires;
  private final int maxBodyBytes;
  private final boolean passesBtidOn;

  /**
   * Without GBA a B-TID is an unknown body, so that its sender is refused and not sent clear text.
   */
  SubscribeReader(Settings settings, SafeXml xml, SubscribeKeys keys) {
    passesBtidOn = keys.passesBtidOn();
    if (keys.gba() != null || passesBtidOn) {
      kinds.put(GbaKeyId.CONTENT_TYPE, Kind.KEY_ID);
    }
    this.xml = xml;
    filters =
        new FilterReader(
            xml,
            settings.users(),
            settings.get(Settings.LIMIT_VERTICES),
            settings.get(Settings.LIMIT_TRIGGERS));
    qos = new QosReader(xml);
    maxExpires = settings.get(Settings.MAX_EXPIRES);
    maxBodyBytes = settings.get(Settings.LIMIT_SIP_BODY);
  }

  /** As an Accept header. */
  String bodyTypes() {
    return String.join(", ", kinds.keySet()) + ", multipart/mixed";
  }

  Parsed read(SipServletRequest request, HeaderValue event) throws SipRefusal, IOException {
    SipHeaders headers = SipHeaders.of(request);
    headers.requireAccepted(PIDF);
    Duration expires = headers.expires(maxExpires);
    Map<Kind, Part> documents = documents(request, headers);
    Part filter = documents.get(Kind.FILTER);
    Part quality = documents.get(Kind.QOS);
    Part keyId = documents.get(Kind.KEY_ID);
    try {
      SubscribeRequest requested =
          new SubscribeRequest(
              expires,
              filter == null ? null : filters.read(filter.content()),
              Map.of(),
              quality == null ? null : qos.read(quality.content()),
              rates(event),
              headers.single("Suppress-If-Match"),
              !headers.all("Accept").isEmpty() && headers.accepts("multipart/related"),
              new SubscribeRequest.Sources(filter, quality, passesBtidOn ? keyId : null),
              null);
      String btid = keyId == null ? null : GbaKeyId.read(xml, keyId.content());
      return new Parsed(requested, documents.get(Kind.LIST), btid);
    } catch (InvalidDocumentException e) {
      throw new SipRefusal(488, String.valueOf(e.getMessage()));
    }
  }

  private Map<Kind, Part> documents(SipServletRequest request, SipHeaders headers)
      throws SipRefusal, IOException {
    Map<Kind, Part> documents = new HashMap<>();
    for (BodyPart part : Bodies.read(headers, request.getRawContent(), maxBodyBytes)) {
      String type = part.type().token();
      Kind kind = kinds.get(type);
      if (kind == null) {
        part.refuseUnlessOptional(bodyTypes());
      } else if (documents.put(kind, new Part(type, null, part.xml())) != null) {
        throw new SipRefusal(488, "more than one document of the kind of " + type);
      }
    }
    return documents;
  }

  private static Rates rates(HeaderValue event) throws SipRefusal {
    try {
      return Rates.parse(event::parameter);
    } catch (IllegalArgumentException e) {
      throw new SipRefusal(400, String.valueOf(e.getMessage()));
    }
  }
}
