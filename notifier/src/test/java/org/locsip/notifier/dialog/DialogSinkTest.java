package org.locsip.notifier.dialog;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.filters.RegionSide;
import org.locsip.filters.Side;
import org.locsip.notifier.event.Envelope;
import org.locsip.notifier.event.Notification;
import org.locsip.notifier.event.SendResult;
import org.locsip.notifier.event.TerminationReason;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.DialogId;
import org.locsip.notifier.model.Rates;
import org.locsip.notifier.model.Reason;

class DialogSinkTest {
  private static final Reason EXIT =
      new Reason(List.of("moved", "exit"), List.of(new RegionSide("home", Side.OUTSIDE)));

  private NotifyResponse response = NotifyResponse.OK;
  private Notify sent;

  @Test
  void aNotificationBecomesHeaders() {
    send(false, false);
    assertThat(sent.state()).isEqualTo("active;expires=60");
    assertThat(sent.reason()).isEqualTo("moved+exit;home=outside");
    send(true, false);
    assertThat(sent.state()).isEqualTo("terminated;reason=probation;retry-after=5");
  }

  @Test
  void theReasonForAnEncryptedBodyStaysOutOfTheHeaders() {
    send(false, true);
    assertThat(sent.reason()).isNull();
  }

  @Test
  void aReasonIsReadBackWithoutParametersThatNameNoSide() {
    assertThat(ReasonText.parse("moved+exit;odd;home=outside;x=y")).isEqualTo(EXIT);
  }

  @ParameterizedTest
  @CsvSource({
    "200,,ACCEPTED",
    "481,,GONE",
    "408,5,GONE",
    "503,,BUSY",
    "500,5,BUSY",
    "500,,REFUSED"
  })
  void aResponseBecomesAResult(int status, Integer retryAfter, SendResult.Kind expected) {
    response =
        new NotifyResponse(
            status, retryAfter == null ? null : Duration.ofSeconds(retryAfter), null);
    assertThat(send(false, false).kind()).isEqualTo(expected);
  }

  private SendResult send(boolean last, boolean encrypted) {
    Dialog dialog =
        new Dialog(
            new DialogId("call", "a", "b"),
            "a",
            "b",
            "sip:b",
            List.of(),
            "presence",
            null,
            null,
            1,
            0);
    NotifySender wire =
        (notify, stillWanted) -> {
          sent = notify;
          return CompletableFuture.completedFuture(response);
        };
    return new DialogSink(wire, false)
        .send(
            new Envelope(
                dialog, 1, Duration.ofMillis(59_600), Rates.NONE, TerminationReason.PROBATION),
            new Notification(
                last, "tag", EXIT, new Notification.Content(List.of(), null, encrypted), null),
            () -> true)
        .toCompletableFuture()
        .join();
  }
}
