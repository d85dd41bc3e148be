package org.locsip.sip.message;

import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletionStage;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.locsip.container.FinalResponse;
import org.locsip.container.OutgoingRequest;
import org.locsip.container.RequestSender;
import org.locsip.notifier.dialog.Answer;
import org.locsip.notifier.dialog.Dialog;
import org.locsip.notifier.dialog.Notify;
import org.locsip.notifier.dialog.NotifySender;
import org.locsip.notifier.dialog.Part;
import org.locsip.notifier.rate.Rates;

/** Writes the notifier's NOTIFYs as SIP, and reads their answers. */
public final class SipNotifySender implements NotifySender {
  private final RequestSender container;

  public SipNotifySender(RequestSender container) {
    this.container = container;
  }

  @Override
  public CompletionStage<Answer> send(Notify notify, BooleanSupplier stillWanted) {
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
    byte[] body = body(notify.body(), headers);
    return container
        .send(
            new OutgoingRequest("NOTIFY", dialog.remoteTarget(), dialog.routeSet(), headers, body),
            stillWanted)
        .thenApply(response -> answer(response, dialog));
  }

  /** Several parts go as multipart/related, whose root is the first (RFC 2387). */
  private static byte[] body(List<Part> parts, Map<String, String> headers) {
    if (parts.isEmpty()) {
      return new byte[0];
    }
    String rootType = parts.get(0).contentType();
    if (parts.size() == 1) {
      headers.put("Content-Type", rootType);
      return parts.get(0).content();
    }
    String boundary = UUID.randomUUID().toString();
    headers.put("Content-Type", "multipart/related;type=\"" + rootType + "\";boundary=" + boundary);
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    for (Part part : parts) {
      String id = part.contentId() == null ? "" : "Content-ID: <" + part.contentId() + ">\r\n";
      String head = "--%s\r\nContent-Type: %s\r\n%sContent-Transfer-Encoding: binary\r\n\r\n";
      body.writeBytes(bytes(head.formatted(boundary, part.contentType(), id)));
      body.writeBytes(part.content());
      body.writeBytes(bytes("\r\n"));
    }
    body.writeBytes(bytes("--" + boundary + "--\r\n"));
    return body.toByteArray();
  }

  private static Answer answer(FinalResponse response, Dialog dialog) {
    Duration retryAfter =
        response
            .header("Retry-After")
            .map(value -> value.split("\\D", 2)[0])
            .filter(digits -> digits.matches("\\d{1,9}"))
            .map(digits -> Duration.ofSeconds(Long.parseLong(digits)))
            .orElse(null);
    Rates rates =
        response
            .header("Event")
            .map(Element::parse)
            .filter(event -> response.status() < 300)
            .filter(event -> event.value().equals(Element.parse(dialog.event()).value()))
            .map(SipNotifySender::rates)
            .orElse(null);
    return new Answer(response.status(), retryAfter, rates);
  }

  /** A response cannot be refused, so a bad rate in one leaves the old rates in force. */
  private static @Nullable Rates rates(Element event) {
    try {
      return Rates.parse(event::parameter);
    } catch (IllegalArgumentException e) {
      return null;
    }
  }

  private static byte[] bytes(String text) {
    return text.getBytes(StandardCharsets.UTF_8);
  }
}
