package org.locsip.sip.message;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.locsip.container.OutgoingRequest;
import org.locsip.container.RequestSender;
import org.locsip.container.transaction.FinalResponse;
import org.locsip.notifier.dialog.Notify;
import org.locsip.notifier.dialog.NotifyResponse;
import org.locsip.notifier.dialog.NotifySender;
import org.locsip.notifier.model.ChargingVector;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.Multipart;
import org.locsip.notifier.model.Part;
import org.locsip.notifier.model.Rates;

/** Writes the notifier's NOTIFYs as SIP, and reads their answers. */
public record SipNotifySender(RequestSender container, String ioi) implements NotifySender {

  @Override
  public CompletionStage<NotifyResponse> send(Notify notify, BooleanSupplier stillWanted) {
    Dialog dialog = notify.dialog();
    Map<String, String> headers = new LinkedHashMap<>();
    headers.put("From", dialog.local());
    headers.put("To", dialog.remote());
    headers.put("Call-ID", dialog.id().callId());
    headers.put("CSeq", notify.sequence() + " NOTIFY");
    headers.put("Event", dialog.event());
    headers.put("Subscription-State", notify.state());
    headers.compute("SIP-ETag", (name, absent) -> notify.entityTag());
    headers.compute("Priority", (name, absent) -> dialog.priority());
    headers.compute("Locsip-Reason", (name, absent) -> notify.reason());
    headers.compute("Locsip-Event", (name, absent) -> notify.event());
    headers.compute(GrantTags.HEADER, (name, absent) -> notify.grantTag());
    if (dialog.chargingVector() != null) {
      headers.put("P-Charging-Vector", ChargingVector.requesting(dialog.chargingVector(), ioi));
    }
    if (notify.ofList()) {
      headers.put("Require", "eventlist");
    }
    byte[] body = new byte[0];
    if (!notify.body().isEmpty()) {
      List<Part> parts = notify.body();
      Part whole = parts.size() == 1 && !notify.ofList() ? parts.get(0) : Multipart.related(parts);
      headers.put("Content-Type", whole.contentType());
      body = whole.content();
    }
    return container
        .send(
            new OutgoingRequest("NOTIFY", dialog.remoteTarget(), dialog.routeSet(), headers, body),
            stillWanted)
        .thenApply(response -> answer(response, dialog));
  }

  private static NotifyResponse answer(FinalResponse response, Dialog dialog) {
    if (response.isCancelled()) {
      return NotifyResponse.CANCELLED;
    }
    Duration retryAfter = HeaderValue.seconds(response.header("Retry-After").orElse(null));
    Rates rates =
        response
            .header("Event")
            .map(HeaderValue::parse)
            .filter(event -> response.status() < 300)
            .filter(event -> event.value().equals(HeaderValue.parse(dialog.event()).value()))
            .map(SipNotifySender::rates)
            .orElse(null);
    return new NotifyResponse(response.status(), retryAfter, rates, response.serverDown());
  }

  /** A response cannot be refused, so a bad rate in one leaves the old rates in force. */
  private static @Nullable Rates rates(HeaderValue event) {
    try {
      return Rates.parse(event::parameter);
    } catch (IllegalArgumentException e) {
      return null;
    }
  }
}
