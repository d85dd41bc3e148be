package org.locsip.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.locsip.client.ScriptedServer.ALICE;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Future;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.client.ScriptedServer.Message;

/** RFC 3263: a name leads to a preferred server and a backup. */
class FailoverTest extends ScriptedTerminal {
  private final ScriptedDns dns = new ScriptedDns();
  private final ScriptedServer backup = new ScriptedServer();

  @BeforeEach
  void useTheName() throws IOException {
    dns.add("node.test A 127.0.0.1");
    builder = LocationClient.builder("sip:ims.test", BOB).nameServers(List.of(dns.address()));
  }

  @AfterEach
  void closeOthers() {
    close();
    backup.close();
    dns.close();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void after503OrSilenceTheBackupIsAskedAndThenKept(boolean answers) throws Exception {
    publishServers("_sip._udp.ims.test");
    builder.timeout(Duration.ofSeconds(answers ? 30 : 2));
    Future<Subscription> started = meanwhile(() -> client().watch(Query.of(ALICE), events::add));
    Message first = server.next();
    assertThat(first.header("Route")).isEqualTo("<sip:ims.test;lr>");
    if (answers) {
      server.answer(first, 503);
    }
    Message second = backup.next();
    assertThat(second.header("CSeq")).isEqualTo(first.header("CSeq"));
    assertThat(second.header("Via")).isNotEqualTo(first.header("Via"));
    backup.answer(second, 200);
    started.get();

    started = meanwhile(() -> client().watch(Query.of(ALICE), events::add));
    backup.answer(backup.next(), 200);
    started.get();
    assertThat(server.hasNoRequest()).isTrue();
  }

  @Test
  void aTerminalWhoseProxyDiesRegistersAndSubscribesAtTheBackup() throws Exception {
    dns.add("ims.test NAPTR 20 0 s SIP+D2U \"\" _sip._udp.other.test.");
    dns.add("ims.test NAPTR 10 0 s SIP+D2T \"\" _sip._tcp.other.test.");
    publishServers("_sip._tcp.other.test");
    server.listen(null);
    backup.listen(null);
    Future<LocationClient> opened = open(ANY_CHALLENGE);
    accept(server);
    opened.get();
    server.answer(server.next(), 489);
    Message subscribe = watch(Query.of(ALICE), "Record-Route: <" + server.uri() + ";lr>");
    tell(subscribe, 1, 1, "subscribe;home=outside");
    expect("Located 1");

    server.close();
    expectRegistration("Interrupted[cause=the connection to");
    accept(backup);
    Message again = backup.next();
    again = again.header("Event").equals("reg") ? backup.next() : again;
    assertThat(again.header("Call-ID")).isNotEqualTo(subscribe.header("Call-ID"));
    backup.answer(again, 200);
    backup.notify(
        again,
        1,
        ScriptedServer.pidf(2),
        ScriptedServer.ACTIVE,
        ScriptedServer.PIDF,
        "Locsip-Reason: subscribe;home=inside");
    expect("Interrupted", "Resumed", "Gap 0", "Located 2", "Entered home");
  }

  @Test
  void aPortInTheUriMeansNoSrv() throws Exception {
    dns.add("_sip._udp.node.test SRV 0 0 " + backup.port() + " node.test.");
    builder = LocationClient.builder("sip:node.test:" + server.port(), BOB);
    builder.nameServers(List.of(dns.address()));
    assertThat(watch(Query.of(ALICE)).line()).startsWith("SUBSCRIBE");
  }

  @Test
  void aNameWithoutAServiceIsNamed() throws Exception {
    dns.add("_sip._udp.ims.test SRV 0 0 0 .");
    assertThatThrownBy(this::client).hasMessage("cannot find the host ims.test");
  }

  private void publishServers(String service) throws IOException {
    dns.add(service + " SRV 20 9 " + backup.port() + " node.test.");
    dns.add(service + " SRV 10 0 " + server.port() + " node.test.");
  }
}
