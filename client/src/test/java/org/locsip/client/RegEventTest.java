package org.locsip.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.locsip.client.ScriptedServer.ACTIVE;
import static org.locsip.client.ScriptedServer.ALICE;

import java.time.Duration;
import java.util.concurrent.Future;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.client.ScriptedServer.Message;

/** What a terminal does when the network ends or shortens its registration (RFC 3680). */
class RegEventTest extends ScriptedTerminal {
  private Message regEvent;
  private int sequence;

  @BeforeEach
  void register() throws Exception {
    regEvent = registered();
    report(0, "full", BOB, own("active", "registered", ""));
  }

  @Test
  void aShortenedRegistrationIsRefreshedInTime() throws Exception {
    report(1, "partial", BOB, own("active", "shortened", "expires='1'"));
    Message refresh = server.next();
    assertThat(refresh.line()).startsWith("REGISTER");
    assertThat(refresh.header("Authorization")).contains("nc=00000002");
    assertThat(registrations).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"deactivated", "expired"})
  void anEndedOneIsMadeAnewAndRequestsWaitForIt(String event) throws Exception {
    report(1, "partial", BOB, own("terminated", event, ""));
    expectRegistration("Interrupted[cause=the network has ended the registration (" + event);
    Future<Subscription> started = meanwhile(() -> client().watch(Query.of(ALICE), events::add));
    accept(server, "Service-Route: <sip:another.invalid;lr>");
    Message subscribe = server.next();
    assertThat(subscribe.header("Route")).endsWith("<sip:another.invalid;lr>");
    server.answer(subscribe, 200);
    started.get();
  }

  @Test
  void probationIsWaitedOutAndThenTheSubscriptionsAreRefreshed() throws Exception {
    Message subscribe = watch(Query.of(ALICE));
    tell(subscribe, 1, 1, "subscribe");
    long start = System.nanoTime();
    report(1, "partial", BOB, own("terminated", "probation", "retry-after='1'"));
    expectRegistration("Interrupted");
    accept(server);
    assertThat(Duration.ofNanos(System.nanoTime() - start)).isGreaterThan(Duration.ofSeconds(1));
    assertThat(new String[] {server.next().header("Call-ID"), server.next().header("Call-ID")})
        .containsExactlyInAnyOrder(subscribe.header("Call-ID"), regEvent.header("Call-ID"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"rejected", "unregistered"})
  void aRejectionEndsEverything(String event) throws Exception {
    tell(watch(Query.of(ALICE)), 1, 1, "subscribe");
    report(1, "partial", BOB, own("terminated", event, ""));
    expectRegistration("Ended[reason=" + event);
    expect("Located", "Interrupted", "Ended the network has ended the registration");
    assertThatThrownBy(() -> client().locate(Query.of(ALICE)))
        .isInstanceOfSatisfying(
            LocationException.class, e -> assertThat(e.status()).isEqualTo(403));
    closeClient();
    assertThat(server.hasNoRequest()).isTrue();
  }

  @Test
  void otherDevicesIdentitiesAndOldDocumentsChangeNothingAndAGapIsFilled() throws Exception {
    String rejected = own("terminated", "rejected", "");
    report(1, "partial", BOB, rejected.replace("127.0.0.1", "127.0.0.2"));
    report(2, "partial", "tel:+15550100", rejected);
    report(1, "full", BOB, rejected);
    report(3, "full", BOB, rejected + own("active", "registered", ""));
    report(4, "full", BOB, "<cut");
    report(5, "partial", BOB, "");
    Message refresh = server.next();
    assertThat(refresh.header("Call-ID")).isEqualTo(regEvent.header("Call-ID"));
    assertThat(registrations).isEmpty();
  }

  private String own(String state, String event, String attributes) {
    String uri = register.header("Contact").replaceFirst("<([^>]*)>.*", "$1");
    return "<contact id='c' state='%s' event='%s' %s><uri>%s</uri></contact>"
        .formatted(state, event, attributes, uri);
  }

  private void report(int version, String state, String aor, String contacts) throws Exception {
    String document =
        """
        <reginfo xmlns='urn:ietf:params:xml:ns:reginfo' version='%d' state='%s'>
          <registration aor='%s' id='r' state='active'>%s</registration>
        </reginfo>"""
            .formatted(version, state, aor, contacts);
    String type = "Content-Type: application/reginfo+xml";
    assertThat(server.notify(regEvent, ++sequence, document, ACTIVE, type)).isEqualTo(200);
  }
}
