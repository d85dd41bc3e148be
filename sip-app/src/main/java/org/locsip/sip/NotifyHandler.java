package org.locsip.sip;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import javax.servlet.sip.SipServletRequest;
import org.locsip.encryption.Decrypted;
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
    BackEnds backEnds, int maxBodyBytes, Function<byte[], Optional<Decrypted>> forOurDomain) {
  private static final String NO_SUCH_DIALOG = "no such subscription";
  private static final Set<String> STATES = Set.of("active", "pending", "terminated");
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
    String cause = state.parameter("reason");
    Duration time =
        HeaderValue.seconds(
            state.parameter(state.token().equals("terminated") ? "retry-after" : "expires"));
    String entityTag = request.getHeader("SIP-ETag");
    ReceivedNotify report =
        new ReceivedNotify(
            new RemoteParty(dialog.remoteTag(), contact.uri(), headers.all("Record-Route")),
            Dialogs.sequence(request),
            origin.peerDomain(),
            state.token(),
            cause == null || !cause.matches("[\\w-]+") ? null : cause,
            time,
            request.getHeader("Locsip-Reason"),
            request.getHeader("Locsip-Event"),
            entityTag == null || entityTag.isBlank() ? null : entityTag,
            request.getHeader(GrantTags.HEADER),
            body(request, headers));
    backEnds.receive(
        dialog.callId(),
        decrypted(report),
        status -> {
          if (status == 200) {
            responder.ok(Map.of());
          } else if (status == 486) {
            responder.refuse(
                new SipRefusal(486, "the subscription is busy", Map.of("Retry-After", "1")));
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

  private List<Part> body(SipServletRequest request, SipHeaders headers)
      throws SipRefusal, IOException {
    String expected =
        headers.first("Event").map(event -> BODY_TYPES.get(event.value())).orElse(null);
    if (expected == null) {
      throw new SipRefusal(489, "we did not subscribe to this Event");
    }
    List<BodyPart> parts = Bodies.read(headers, request.getRawContent(), maxBodyBytes);
    if (!parts.isEmpty() && !parts.get(0).type().token().equals(expected)) {
      throw new SipRefusal(415, "the body must be " + expected, Map.of("Accept", expected));
    }
    return parts.stream().map(BodyPart::attachment).toList();
  }
}
