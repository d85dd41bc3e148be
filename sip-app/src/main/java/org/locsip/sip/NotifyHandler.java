package org.locsip.sip;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import javax.servlet.sip.SipServletRequest;
import org.jspecify.annotations.Nullable;
import org.locsip.encryption.Decrypted;
import org.locsip.location.xml.SafeXml;
import org.locsip.notifier.backend.BackEnds;
import org.locsip.notifier.backend.ReceivedNotify;
import org.locsip.notifier.backend.RemoteParty;
import org.locsip.notifier.model.DialogId;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Part;
import org.locsip.sip.message.Bodies;
import org.locsip.sip.message.BodyPart;
import org.locsip.sip.message.Dialogs;
import org.locsip.sip.message.GrantTags;
import org.locsip.sip.message.HeaderValue;
import org.locsip.sip.message.Responder;
import org.locsip.sip.message.SipHeaders;
import org.locsip.sip.message.SipRefusal;

/**
 * Reads a NOTIFY that another server sends for one of our back-end subscriptions.
 *
 * @param forOurDomain decrypts a document that is encrypted for this server (LOCSIP 6.2.3)
 */
public record NotifyHandler(
    BackEnds backEnds,
    SafeXml xml,
    int maxBodyBytes,
    Function<byte[], Optional<Decrypted>> forOurDomain) {
  private static final String NO_SUCH_DIALOG = "no such subscription";
  static final Set<String> STATES = Set.of("active", "pending", "terminated");
  private static final Map<String, String> BODY_TYPES =
      Map.of("presence", "application/pidf+xml", "xcap-diff", "application/xcap-diff+xml");

  void receive(SipServletRequest request, RequestOrigin origin, Responder responder)
      throws SipRefusal, IOException {
    DialogId dialog = Dialogs.id(request);
    if (!dialog.localTag().equals(dialog.callId()) || !backEnds.isOurs(dialog.callId())) {
      throw new SipRefusal(481, NO_SUCH_DIALOG);
    }
    SipHeaders headers = SipHeaders.of(request);
    HeaderValue state =
        headers
            .first("Subscription-State")
            .filter(found -> STATES.contains(found.token()))
            .orElseThrow(() -> new SipRefusal(400, "no valid Subscription-State header"));
    HeaderValue contact =
        headers.first("Contact").orElseThrow(() -> new SipRefusal(400, "no Contact header"));

    Duration time =
        HeaderValue.seconds(
            state.parameter(state.token().equals("terminated") ? "retry-after" : "expires"));
    String entityTag = request.getHeader("SIP-ETag");
    Bodies.Tree body = Bodies.readTree(headers, request.getRawContent(), maxBodyBytes);
    ReceivedNotify report =
        new ReceivedNotify(
            new RemoteParty(dialog.remoteTag(), contact.uri(), headers.all("Record-Route")),
            Dialogs.sequence(request),
            origin.peerDomain(),
            state.token(),
            cause(state.parameter("reason")),
            time,
            request.getHeader("Locsip-Reason"),
            request.getHeader("Locsip-Event"),
            entityTag == null || entityTag.isBlank() ? null : entityTag,
            request.getHeader(GrantTags.HEADER),
            documents(body, headers),
            null);
    boolean isList = body != null && RlmiReader.isList(body);
    backEnds.receive(
        dialog.callId(),
        isList
            ? report.with(
                new RlmiReader(xml, report, this::decrypted).read(Objects.requireNonNull(body)))
            : decrypted(report),
        status -> {
          if (status == 200) {
            responder.ok(Map.of());
          } else if (status == 486) {
            responder.refuse(
                new SipRefusal(486, "the subscription is busy", Map.of("Retry-After", "1")));
          } else if (status == 415) {
            responder.refuse(new SipRefusal(415, "we did not subscribe to a list"));
          } else if (status == 503) {
            responder.accept(Outcome.Refused.NOT_STORED);
          } else {
            String why = status == 481 ? NO_SUCH_DIALOG : "CSeq is not above the last one";
            responder.refuse(new SipRefusal(status, why));
          }
        });
  }

  /** As it would have come in the clear. What is encrypted for the watcher stays untouched. */
  private ReceivedNotify decrypted(ReceivedNotify notify) {
    if (!notify.hasDocument()) {
      return notify;
    }
    return forOurDomain
        .apply(notify.body().get(0).content())
        .map(
            clear ->
                notify.with(
                    new Part("application/pidf+xml", null, clear.pidf()),
                    clear.reason(),
                    clear.event()))
        .orElse(notify);
  }

  static @Nullable String cause(@Nullable String text) {
    return text == null || !text.matches("[\\w-]+") ? null : text;
  }

  private static List<Part> documents(Bodies.@Nullable Tree body, SipHeaders headers)
      throws SipRefusal {
    String expected =
        headers.first("Event").map(event -> BODY_TYPES.get(event.value())).orElse(null);
    if (expected == null) {
      throw new SipRefusal(489, "we did not subscribe to this Event");
    }
    if (body != null && RlmiReader.isList(body)) {
      return List.of(body.root().part().attachment());
    }
    List<BodyPart> parts = body == null ? List.of() : body.documents();
    if (!parts.isEmpty() && !parts.get(0).type().token().equals(expected)) {
      throw new SipRefusal(415, "the body must be " + expected, Map.of("Accept", expected));
    }
    return parts.stream().map(BodyPart::attachment).toList();
  }
}
