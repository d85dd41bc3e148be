package org.locsip.sip;

import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.servlet.sip.SipServletRequest;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.location.pidf.PidfReader;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.notifier.Notifier;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.PublishRequest;
import org.locsip.notifier.rls.ListPolicy;
import org.locsip.settings.Settings;
import org.locsip.sip.message.Bodies;
import org.locsip.sip.message.BodyPart;
import org.locsip.sip.message.Responder;
import org.locsip.sip.message.SipHeaders;
import org.locsip.sip.message.SipRefusal;

/** Reads a PUBLISH of a location (RFC 3903), and hands it to the notifier. */
public final class PublishHandler {
  private static final String PIDF = "application/pidf+xml";

  private final Notifier notifier;
  private final Clock clock;
  private final ListPolicy policy;
  private final PidfReader pidf;
  private final int maxExpires;
  private final int maxBodyBytes;

  public PublishHandler(
      Settings settings, SafeXml xml, Notifier notifier, ListPolicy policy, Clock clock) {
    this.notifier = notifier;
    this.clock = clock;
    this.policy = policy;
    pidf = new PidfReader(xml, settings.get(Settings.LIMIT_VERTICES));
    maxExpires = settings.get(Settings.MAX_EXPIRES);
    maxBodyBytes = settings.get(Settings.LIMIT_SIP_BODY);
  }

  void publish(SipServletRequest request, Responder responder) throws SipRefusal, IOException {
    SipHeaders headers = SipHeaders.of(request);
    UserId target = RequestUri.user(request, policy.users());
    if (!policy.servesHere(target)) {
      throw RequestUri.notServed(target, policy);
    }
    Set<UserId> publisher = headers.sender(policy.users()).identities();
    String ifMatch = headers.single("SIP-If-Match");
    Duration expires = headers.expires(maxExpires);
    LocationContent content =
        content(Bodies.read(headers, request.getRawContent(), maxBodyBytes), headers);
    notifier.publish(
        new PublishRequest(target, publisher, ifMatch, expires, content, headers.isEmergency()),
        responder);
  }

  /** The location, with the other parts that it refers to (LOCSIP 5.2.1.7.1). */
  private @Nullable LocationContent content(List<BodyPart> parts, SipHeaders headers)
      throws SipRefusal {
    if (parts.isEmpty()) {
      return null;
    }
    BodyPart root = root(parts, headers);
    Fix fix;
    try {
      fix = pidf.read(root.xml(), clock.instant()).orElse(null);
    } catch (InvalidDocumentException e) {
      throw new SipRefusal(400, String.valueOf(e.getMessage()));
    }
    Set<String> referenced = fix == null || parts.size() == 1 ? Set.of() : fix.contentIds();
    return new LocationContent(
        fix,
        parts.stream()
            .filter(part -> !part.equals(root))
            .filter(part -> part.contentId() != null && referenced.contains(part.contentId()))
            .map(BodyPart::attachment)
            .toList());
  }

  /** The PIDF part that {@code start} names (RFC 2387 3.2), or else the first. */
  private static BodyPart root(List<BodyPart> parts, SipHeaders headers) throws SipRefusal {
    String start = headers.first("Content-Type").map(type -> type.parameter("start")).orElse("");
    List<BodyPart> documents =
        parts.stream().filter(part -> part.type().token().equals(PIDF)).toList();
    if (documents.isEmpty()) {
      throw new SipRefusal(
          415,
          "a location must be " + PIDF + ", not " + parts.get(0).type().token(),
          Map.of("Accept", PIDF + ", multipart/related"));
    }
    return documents.stream()
        .filter(part -> start.equals("<" + part.contentId() + ">"))
        .findFirst()
        .orElse(documents.get(0));
  }
}
