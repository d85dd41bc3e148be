package org.locsip.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.it.harness.Xml.point;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.it.harness.Agent;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.Kamailio;
import org.locsip.it.harness.Message;
import org.locsip.it.harness.OnTheWire;
import org.locsip.it.harness.Ports;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.Tools;
import org.locsip.it.harness.WildFly;
import org.locsip.it.harness.Xml;

/** The server behind the Kamailio configuration that stands in for an S-CSCF. */
class KamailioIT extends OnTheWire {
  private static final String BARRED = "sip:mallory@example.com";

  private final String target = alice.replaceAll("sip:|@.*", "");
  private final String number = "+1555" + (alice.hashCode() & 0xffffff);

  @TempDir private Path scratch;
  private Kamailio core;
  private Agent user;

  @Deployment(testable = false)
  static EnterpriseArchive ear() {
    return WildFly.ear("locsip.local.domains=example.com", "locsip.hsa.barred=" + BARRED);
  }

  @BeforeEach
  void start() throws Exception {
    allowBob();
    core = new Kamailio(scratch, target + " " + number, "bob", "carol", "mallory", "psap");
    user = Agent.at("127.0.0.1", core.accessPort);
  }

  @AfterEach
  void stop() throws InterruptedException {
    if (core != null) {
      core.close();
      user.close();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"u1", "t1"})
  void sippSubscribesIsNotifiedRefreshesAndUnsubscribes(String transport) throws Exception {
    Tools.require("sipp");
    Path scenario = Path.of("src/test/sipp/through-the-core.xml").toAbsolutePath();
    String options =
        "-m 1 -nostdin -timeout 40s -timeout_error -i 127.0.0.1 -ci 127.0.0.1 -mi 127.0.0.1"
            + " -default_behaviors all,-abortunexp -trace_msg -message_file messages"
            + " -p %d -cp %d -mp %d -t %s -s %s 127.0.0.1:%d";
    List<String> command = new ArrayList<>(List.of("sipp", "-sf", scenario.toString()));
    command.addAll(
        List.of(
            options
                .formatted(
                    Ports.free(), Ports.free(), Ports.free(), transport, target, core.accessPort)
                .split(" ")));
    assertThat(Tools.run(scratch, command))
        .containsPattern("Successful call +\\| +\\d+ +\\| +1\\b");

    String trace = Files.readString(scratch.resolve("messages"));
    List<String> notifies =
        Stream.of(trace.split("(?m)^-{20,}.*$"))
            .filter(entry -> entry.contains("\nNOTIFY sip:"))
            .map(entry -> entry.substring(entry.indexOf("\nNOTIFY sip:")).strip())
            .distinct()
            .toList();
    assertThat(notifies).hasSize(4).allMatch(notify -> notify.contains(";hsa="));
    assertThat(notifies.get(0)).contains("State: active").doesNotContain("location-info");
    assertThat(notifies.get(1)).contains("State: active", "48.1 16.1");
    assertThat(notifies.get(2)).containsPattern("State: active;expires=1\\d\\d");
    assertThat(notifies.get(3)).contains("State: terminated");
    assertThat(trace).doesNotContain("P-Charging-Vector", "P-Served-User");
  }

  @Test
  void onlyTheDigestUserIsAsserted() throws IOException {
    assertThat(user.sendAs("carol", subscribe()).status()).isEqualTo(403);
    assertThat(
            user.sendAs(
                    "carol",
                    Request.publish(alice, Xml.pidf(point(1, 2)))
                        .with("Accept-Contact", "*;+g.oma.locsip"))
                .status())
        .isEqualTo(403);
    assertThat(user.send(user.authorize(subscribe(), "bob", "wrong")).status()).isEqualTo(407);
    assertThat(user.sendAs("bob", Request.subscribe(alice, CAROL)).status()).isEqualTo(200);
  }

  @Test
  void aUserCannotGoAroundTheAgent() throws IOException {
    Http.putRules(alice, Xml.allow(BARRED));
    Request request =
        Request.subscribe(alice, BARRED)
            .with("Route", "<sip:odi_1@127.0.0.1:" + core.iscPort + ";lr>")
            .with("P-Served-User", "<" + BOB + ">;sescase=term");
    assertRefused(user.sendAs("mallory", request), 403, "may not use the location service");
    try (Agent outsider = Agent.at("127.0.0.2", core.iscPort)) {
      assertThat(outsider.send(subscribe()).startLine())
          .isEqualTo("SIP/2.0 403 Not A Location Server");
    }
  }

  @Test
  void theFeatureTagMayStandInContact() throws IOException {
    String contact = "<sip:127.0.0.1:" + user.socket().getLocalPort() + ">;+g.oma.locsip";
    Request request = subscribe().without("Accept-Contact").with("Contact", contact);
    assertThat(user.sendAs("bob", request).header("Record-Route")).contains(";hsa=");
  }

  @Test
  void plainPresenceGoesToThePhone() throws IOException {
    try (Agent handset = Agent.at("127.0.0.1", core.accessPort)) {
      assertThat(handset.sendAs(target, new Request("REGISTER", alice, alice)).status())
          .isEqualTo(200);
      user.write(user.authorize(subscribe().without("Accept-Contact"), "bob", Agent.PASSWORD));
      Message arrived = handset.read();
      assertThat(arrived.startLine()).startsWith("SUBSCRIBE ");
      assertThat(arrived.headers("Via")).hasSize(2);
    }
  }

  @Test
  void aNumberIsItsUsersWhileAnyOfThatUsersPhonesIsRegistered() throws IOException {
    phone.at(point(1, 2));
    Supplier<Request> byNumber = () -> Request.subscribe("tel:" + number, BOB).with("Expires", "0");
    assertThat(peer.send(byNumber.get()).status()).isEqualTo(403);

    register("first", 600);
    assertThat(peer.sendWhile(byNumber, it -> it.status() == 403).status()).isEqualTo(200);
    register("second", 600);
    register("first", 0);
    try (Agent bob = Agent.at("127.0.0.1", core.accessPort)) {
      assertThat(bob.sendAs("bob", byNumber.get()).status()).isEqualTo(200);
    }
    assertThat(peer.fetch(byNumber.get()).latitude()).isEqualTo(1);

    register("second", 0);
    assertThat(peer.sendWhile(byNumber, it -> it.status() == 200).status()).isEqualTo(403);
  }

  private void register(String handset, int seconds) throws IOException {
    Request request =
        new Request("REGISTER", alice, alice)
            .with("Contact", "<sip:" + handset + "@" + peer.hostPort() + ">")
            .with("Expires", Integer.toString(seconds));
    assertThat(user.sendAs(target, request).status()).isEqualTo(200);
  }

  @Test
  void aUserFollowsItsOwnDocuments() throws IOException {
    Request request =
        new Request("SUBSCRIBE", "sip:xdms.example.com", alice)
            .with("Event", "xcap-diff")
            .with("Contact", peer.contact())
            .asking(Xml.list("org.openmobilealliance.loc-rules/"));
    assertThat(user.sendAs(target, request).status()).isEqualTo(200);
    Message notify = peer.request(request.header("Call-ID"));
    assertThat(notify.text()).contains("xcap-diff", alice + "/loc-rules");
    assertThat(notify.headers("Via")).hasSize(2);
  }

  @Test
  void onlyAListedUserSendsAPriority() throws IOException {
    Http.putRules(alice, Xml.allow(BARRED), Xml.allow(BOB), Xml.allow("sip:psap@example.com"));
    assertRefused(user.sendAs("mallory", emergency()), 403, "may not use the location service");
    for (String name : List.of("bob", "psap")) {
      Request request = emergency();
      assertThat(user.sendAs(name, request).status()).isEqualTo(200);
      assertThat(peer.request(request.header("Call-ID")).headers("Priority"))
          .isEqualTo(name.equals("psap") ? List.of("emergency") : List.of());
    }
  }

  private Request emergency() {
    return subscribe()
        .with("Contact", peer.contact())
        .with("Priority", "emergency")
        .with("priority ", "emergency");
  }
}
