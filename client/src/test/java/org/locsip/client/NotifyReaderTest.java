package org.locsip.client;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.client.ScriptedServer.ALICE;
import static org.locsip.client.ScriptedServer.fix;

import gov.nist.javax.sip.message.MessageFactoryImpl;
import gov.nist.javax.sip.message.SIPRequest;
import java.nio.charset.StandardCharsets;
import java.text.ParseException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.client.LocationEvent.Entered;
import org.locsip.client.LocationEvent.Exited;
import org.locsip.client.LocationEvent.Located;

/** The events that a series of NOTIFYs gives. */
class NotifyReaderTest {
  private static final String NO_LOCATION = "<presence xmlns='urn:ietf:params:xml:ns:pidf'/>";

  private final List<LocationEvent> events = new ArrayList<>();
  private final NotifyReader reader = reader();

  /**
   * A NOTIFY is its Locsip-Reason, and after a slash its Locsip-Event. It has a new fix, unless its
   * reason is {@code unknown} or {@code unreadable}. {@code anew} is a new subscription.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "subscribe;a=inside moved;a=inside/1 | ''",
        "subscribe;a=undecided enter;a=inside/1;enter=a | Entered a",
        "subscribe;a=outside periodic;a=inside | ''",
        "subscribe;d%C3%A9%20p=outside enter;d%C3%A9%20p=inside/1;enter=d%C3%A9%20p | Entered dé p",
        "subscribe;a=outside;b=inside enter+exit;a=outside;b=inside/1;enter=a;exit=b;exit=a;enter=b | Entered a,Exited b,Exited a,Entered b",
        "subscribe;a=inside unknown/1;exit=a | Unknown,Exited a",
        "enter;a=inside/1;enter=a;colour=red;time=soon | Entered a",
        // Repeats
        "enter;a=inside/1;enter=a enter;a=inside/1;enter=a | Entered a",
        "enter;a=inside/1;enter=a exit;a=outside/2;exit=a enter;a=inside/1;enter=a | Entered a,Exited a",
        // Gaps
        "subscribe;a=outside update;a=outside/3;gap=2 | Gap 2",
        "subscribe;a=outside update;a=inside/4;gap=3 | Gap 3,Entered a",
        "enter;a=inside/1;enter=a enter;a=inside/3;enter=a | Entered a,Gap 1,Exited a,Entered a",
        "enter;a=inside/1;enter=a exit;a=outside/4;gap=3;exit=a | Entered a,Gap 2,Exited a",
        "subscribe;a=inside unknown/2;gap=1 enter;a=inside/3;enter=a | Gap 1,Unknown,Exited a,Entered a",
        "subscribe;a=outside moved;a=outside/2;enter=a;late;exit=a;late | Gap 1,Entered a,Exited a",
        "subscribe;a=outside enter;a=inside/2;enter=a;late exit;a=outside/3;exit=a;late update;a=outside | Gap 1,Entered a,Exited a",
        "update;a=inside/2;gap=1 | Gap 1",
        "unknown unknown/1;enter=a update;a=inside | Unknown,Gap 1,Unknown,Entered a",
        "subscribe;a=outside unreadable/1 subscribe;a=inside | Unreadable,Entered a",
        "unreadable unreadable/1 subscribe;a=inside | Unreadable,Unreadable",
        // A subscription that was made anew
        "subscribe;a=inside anew subscribe;a=inside | Gap 0",
        "subscribe;a=outside;b=inside anew subscribe;a=inside;b=outside | Gap 0,Exited b,Entered a",
        "enter;a=inside/1;enter=a anew subscribe;a=inside exit;a=outside/1;exit=a | Entered a,Gap 0,Exited a",
        "unknown anew subscribe;a=inside | Unknown,Gap 0,Entered a",
        "anew subscribe;a=inside | ''",
        "subscribe;a=inside anew subscribe;a=undecided update;a=outside | Gap 0,Exited a",
        "subscribe;a=inside anew unknown enter;a=inside/1;enter=a | Gap 0,Unknown",
        "subscribe;a=outside anew unknown enter;a=inside/1;enter=a | Gap 0,Unknown,Entered a"
      })
  void crossingsAreTheServersAndAfterAGapAlsoThoseThatTheSidesShow(String notifies, String expected)
      throws ParseException {
    int latitude = 0;
    for (String notify : notifies.split(" ", -1)) {
      if (notify.equals("anew")) {
        reader.reset();
      } else {
        receive(notify, ++latitude);
      }
    }
    assertThat(
            events.stream()
                .filter(event -> !(event instanceof Located))
                .map(event -> Scripted.summary(event).replaceFirst(" sip:.*", ""))
                .collect(joining(",")))
        .isEqualTo(expected);
  }

  @Test
  void eachCrossingHasItsOwnTimeAndAnExitItsStay() throws ParseException {
    receive(
        "exit+enter;work=outside;home=inside/1;exit=work;time=2027-01-02T14:00:00Z;stayed=3600;enter=home;time=2027-01-02T14:30:00.5Z;late;exit=yard",
        1);
    assertThat(events.subList(1, events.size()))
        .containsExactly(
            new Exited(
                ALICE,
                "work",
                fix(1),
                Instant.parse("2027-01-02T14:00:00Z"),
                false,
                Optional.of(Duration.ofHours(1))),
            new Entered(ALICE, "home", fix(1), Instant.parse("2027-01-02T14:30:00.5Z"), true),
            new Exited(ALICE, "yard", fix(1), fix(1).timestamp(), false, Optional.empty()));
  }

  @ParameterizedTest
  @CsvSource({"subscribe, 1", "in-range/1, 1", "in-range/2, 2", "'', 2"})
  void theSameFixIsDeliveredAgainOnlyForANewEventOrNoReason(String second, int told)
      throws ParseException {
    receive("in-range/1", 1);
    receive(second, 1);
    assertThat(events).hasSize(told);
  }

  private void receive(String notify, int latitude) throws ParseException {
    String body =
        notify.startsWith("unknown")
            ? NO_LOCATION
            : notify.startsWith("unreadable") ? "<" : ScriptedServer.pidf(latitude);
    String reason =
        notify.isEmpty()
            ? ""
            : "Locsip-Reason: " + notify.replace("/", "\r\nLocsip-Event: ") + "\r\n";
    SIPRequest request =
        (SIPRequest)
            new MessageFactoryImpl()
                .createRequest(
                    "NOTIFY sip:x SIP/2.0\r\n" + ScriptedServer.PIDF + "\r\n" + reason + "\r\n");
    request.setMessageContent(body.getBytes(StandardCharsets.UTF_8));
    reader.process(request, false);
  }

  private NotifyReader reader() {
    EventDelivery delivery = new EventDelivery(events::add, null, null);
    UserAgent agent = new UserAgent(null, null, Scripted.BOB, null, Duration.ZERO, null);
    SubscriptionContext context =
        new SubscriptionContext(
            agent, () -> LocationDocumentReader.CLEAR, Duration.ofMinutes(1), delivery);
    return new NotifyReader(
        context, new TargetStates(1, delivery::tell), 0, Query.of(ALICE), Map.of());
  }
}
