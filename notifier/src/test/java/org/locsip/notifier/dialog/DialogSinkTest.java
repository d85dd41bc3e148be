package org.locsip.notifier.dialog;

import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.filters.FenceCrossing;
import org.locsip.filters.RegionSide;
import org.locsip.filters.Side;
import org.locsip.notifier.ManualScheduler;
import org.locsip.notifier.event.Envelope;
import org.locsip.notifier.event.Notification;
import org.locsip.notifier.event.SendResult;
import org.locsip.notifier.event.TerminationReason;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.DialogId;
import org.locsip.notifier.model.Event;
import org.locsip.notifier.model.Rates;
import org.locsip.notifier.model.Reason;

class DialogSinkTest {
  private static final Reason EXIT =
      new Reason(
          List.of("moved", "exit"),
          List.of(new RegionSide("home", Side.OUTSIDE)),
          new Event(
              7,
              2,
              List.of(new FenceCrossing("home", false, Instant.EPOCH, Duration.ofHours(1), true))));

  private NotifyResponse response = NotifyResponse.OK;
  private Notify sent;

  @Test
  void aNotificationBecomesHeaders() {
    send(false, false);
    assertThat(sent.state()).isEqualTo("active;expires=60");
    assertThat(sent.reason()).isEqualTo("moved+exit;home=outside");
    assertThat(sent.event())
        .isEqualTo("7;gap=2;exit=home;time=1970-01-01T00:00:00Z;stayed=3600;late");
    assertThat(EventText.parse(sent.event())).isEqualTo(EXIT.event());
    send(true, false);
    assertThat(sent.state()).isEqualTo("terminated;reason=probation;retry-after=5");
  }

  @Test
  void theReasonForAnEncryptedBodyStaysOutOfTheHeaders() {
    send(false, true);
    assertThat(sent.reason()).isNull();
    assertThat(sent.event()).isEqualTo("7;gap=2");
  }

  @Test
  void aReasonIsReadBackWithoutParametersThatNameNoSide() {
    assertThat(ReasonText.parse("moved+exit;odd;home=outside;x=y")).isEqualTo(EXIT.with(null));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "0", "-1", "7x", "99999999999999999999", "7;enter=a;time=noon"})
  void aMalformedEventIsNone(String text) {
    assertThat(EventText.parse(text)).isNull();
  }

  @ParameterizedTest
  @CsvSource({
    "200,,ACCEPTED",
    "481,,GONE",
    "501,5,GONE",
    "408,,TIMED_OUT",
    "503,,BUSY",
    "400,5,BUSY",
    "500,,BUSY",
    "400,,REFUSED"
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
    return new DialogSink(
            wire, new NextHops(new ManualScheduler(), new SimpleMeterRegistry()), false)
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
