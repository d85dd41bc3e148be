package org.locsip.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.client.ScriptedServer.ALICE;

import java.time.Duration;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.client.ScriptedServer.Message;

/** RFC 5626 4.4 and 4.5. */
class KeepAliveTest extends ScriptedTerminal {
  @ParameterizedTest
  @ValueSource(strings = {"", ";transport=tcp;comp=sigcomp"})
  void aFlowThatFallsSilentIsRegisteredAnew(String parameters) throws Exception {
    server.speakSigComp();
    server.listen(null);
    builder = LocationClient.builder(server.uri() + parameters, BOB);
    builder.keepAlive(Duration.ofMillis(50)).timeout(Duration.ofSeconds(2));
    Future<LocationClient> opened = open(ANY_CHALLENGE);
    accept(server);
    opened.get();
    server.answer(server.next(), 489);
    server.awaitKeepAlives(3);
    assertThat(registrations).isEmpty();

    String instance = register.header("Contact").replaceFirst(".*>;\\+g", "");
    server.answersKeepAlives = false;
    expectRegistration("Interrupted[cause=no answer to a keep-alive");
    server.answersKeepAlives = true;
    accept(server);
    assertThat(register.header("Contact")).endsWith(instance).contains("reg-id=1");
  }

  @Test
  void theRegistrarAsksForThemAndANewAddressIsAFailure() throws Exception {
    registered("Require: outbound", "Flow-Timer: 1");
    server.awaitKeepAlives(1);
    server.mappedPort = 4711;
    expectRegistration("Interrupted[cause=a NAT has given");
    accept(server);
  }

  @Test
  void aClientThatDoesNotRegisterRefreshesOnANewConnection() throws Exception {
    server.listen(null);
    builder = LocationClient.builder(server.uri() + ";transport=tcp", BOB);
    builder.keepAlive(Duration.ofMinutes(1));
    Message subscribe = watch(Query.of(ALICE));
    tell(subscribe, 1, 1, "subscribe");
    server.hangUp();
    Message refresh = server.next();
    assertThat(refresh.header("Call-ID")).isEqualTo(subscribe.header("Call-ID"));
    assertThat(refresh.header("Contact")).contains(refresh.source().toString().substring(1));
  }
}
