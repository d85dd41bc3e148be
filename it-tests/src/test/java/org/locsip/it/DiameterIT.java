package org.locsip.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.enablers.bsf.TestBsf;
import org.locsip.enablers.diameter.TestPeer;
import org.locsip.enablers.diameter.Wire;
import org.locsip.it.harness.DiameterClient;
import org.locsip.it.harness.RelayedCredit;
import org.locsip.it.harness.Tools;
import org.locsip.it.harness.Tshark;

/** The Diameter side before other people's programs, and through a kill. */
class DiameterIT {
  private static final int ACCOUNTING = 271;

  /**
   * Runs freeDiameter beside the command in its arguments, inside the namespace. It ignores
   * 127.0.0.1, and wants a certificate even without TLS.
   */
  private static final String BESIDE_FREE_DIAMETER =
      """
      set -e
      ip link set lo up
      ip address add 192.0.2.1/32 dev lo
      for name in relay ls; do
        openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=$name.example.com \\
          -addext subjectAltName=DNS:$name.example.com,IP:192.0.2.1 -keyout $name.key -out $name.pem
      done
      openssl pkcs12 -export -in ls.pem -inkey ls.key -passout pass:secret -out ls.p12
      openssl pkcs12 -export -in relay.pem -inkey relay.key -passout pass:secret -out relay.p12
      timeout -s KILL 60 freeDiameterd -c relay.conf > relay.log 2>&1 &
      trap "kill $!; wait" EXIT
      "$@"
      """;

  @TempDir private Path scratch;

  @ParameterizedTest(name = "TLS: {0}")
  @ValueSource(booleans = {false, true})
  void exchangesCapabilitiesWithFreeDiameter(boolean tls) throws Exception {
    List<String> command = besideFreeDiameter(tls);
    InetSocketAddress peer = InetSocketAddress.createUnresolved("192.0.2.1", tls ? 5868 : 3868);
    int afterJava = command.size() + 1;
    command.addAll(DiameterClient.command(peer, scratch, 0));
    if (tls) {
      command.addAll(
          afterJava,
          Stream.of(
                  "keyStore=ls.p12",
                  "keyStorePassword=secret",
                  "trustStore=relay.p12",
                  "trustStorePassword=secret")
              .map(option -> "-Djavax.net.ssl." + option)
              .toList());
    }

    String output = Tools.run(scratch, command);

    // It is a relay with nobody to relay to, and says so.
    assertThat(output).contains("UNREACHABLE", "result 3002");
    assertThat(Files.readString(scratch.resolve("relay.log")))
        .containsPattern("-> 'STATE_OPEN'\\s+'ls.example.com'")
        .contains("Peer 'ls.example.com' sent a DPR with cause: REBOOTING");
  }

  @Test
  void freeDiameterReadsAndRelaysDebitsAndARefund() throws Exception {
    List<String> command = besideFreeDiameter(false);
    command.addAll(DiameterClient.java(RelayedCredit.class, "192.0.2.1", scratch.toString()));

    assertThat(Tools.run(scratch, command)).contains("granted, refunded, DENIED");
    assertThat(Files.readString(scratch.resolve("relay.log")))
        .containsSubsequence(
            "RCV from 'ls.example.com'",
            "'Credit-Control-Request'",
            "'EVENT_REQUEST'",
            "'DIRECT_DEBITING'",
            "'IMS-Charging-Identifier'",
            "'Credit-Control-Answer'",
            "'REFUND_ACCOUNT'")
        .doesNotContain("not found in dictionary");
  }

  @Test
  void tsharkDecodesZn() throws Exception {
    try (TestBsf bsf = new TestBsf()) {
      try (DiameterClient client = new DiameterClient(bsf.peer().address(), scratch)) {
        assertThat(client.askForKey()).contains("UNKNOWN");
        bsf.peer().awaitOpen();
      }

      assertThat(Tshark.decode(bsf.peer().received(), scratch))
          .containsSubsequence(
              "Command Code: Capabilities-Exchange (257)",
              "Flags: 0xc0, Request, Proxyable",
              "Command Code: Boostrapping-Info (310)",
              "ApplicationId: 3GPP Zn (16777220)",
              "AVP: Session-Id(263)",
              "AVP: Origin-Host(264) l=22 f=-M- val=ls.example.com",
              "AVP: Destination-Realm(283) l=19 f=-M- val=example.com",
              "AVP: Vendor-Specific-Application-Id(260)",
              "AVP: GAA-Service-Identifier(403) l=13 f=VM- vnd=TGPP",
              "AVP: Transaction-Identifier(401) l=52 f=VM- vnd=TGPP",
              "AVP: NAF-Hostname(402) l=31 f=VM- vnd=TGPP",
              "6c732e6578616d706c652e636f6d" + "0300000002",
              "Command Code: Device-Watchdog (280)",
              "Command Code: Disconnect-Peer (282)");
    }
  }

  @Test
  void afterAKillAllRecordsArriveInOrderAndOnlyTheUnansweredAreMarked() throws Exception {
    try (TestPeer function = new TestPeer()) {
      function.answer(
          request ->
              (request.command() == ACCOUNTING && number(request) < 10
                      ? TestPeer.SUCCESS
                      : TestPeer.SILENCE)
                  .apply(request));
      // The batches below are whole only if nothing is sent before all is written.
      CompletableFuture<Void> written = new CompletableFuture<>();
      function.welcome(request -> written.thenApply(all -> TestPeer.capabilities(request)).join());
      Process first =
          new ProcessBuilder(DiameterClient.command(function.address(), scratch, 200)).start();
      try {
        assertThat(first.inputReader().readLine()).isEqualTo(DiameterClient.WRITTEN);
        written.complete(null);
        // Batches of 1, 2 and 4 are answered, and that of 8 only in part.
        TestPeer.await("15 records", () -> function.received(ACCOUNTING).size() == 15);
      } finally {
        first.destroyForcibly().waitFor();
      }

      function.answer(TestPeer.SUCCESS);
      try (DiameterClient unused = new DiameterClient(function.address(), scratch)) {
        TestPeer.await("the rest", () -> function.received(ACCOUNTING).size() >= 15 + 193);
      }

      List<Wire> all = function.received(ACCOUNTING);
      List<Wire> after = all.subList(15, all.size());
      assertThat(after).map(DiameterIT::number).isEqualTo(IntStream.range(7, 200).boxed().toList());
      assertThat(after)
          .filteredOn(Wire::isPossibleDuplicate)
          .map(DiameterIT::identity)
          .isEqualTo(all.subList(7, 15).stream().map(DiameterIT::identity).toList());
    }
  }

  /** The start of a command line. */
  private List<String> besideFreeDiameter(boolean tls) throws Exception {
    for (String program : List.of("freeDiameterd", "openssl", "unshare", "ip")) {
      Tools.require(program);
    }
    // freeDiameter binds every interface, so it must have none but its own.
    assumeTrue(
        new ProcessBuilder("unshare", "-rn", "ip", "link", "set", "lo", "up").start().waitFor()
            == 0,
        "a network namespace cannot be made");
    configureFreeDiameter(tls);
    return new ArrayList<>(List.of("unshare", "-rn", "sh", "-c", BESIDE_FREE_DIAMETER, "sh"));
  }

  private void configureFreeDiameter(boolean tls) throws IOException {
    Files.writeString(scratch.resolve("acl.conf"), (tls ? "" : "ALLOW_IPSEC ") + "*.example.com\n");
    Files.writeString(
        scratch.resolve("relay.conf"),
        """
        Identity = "relay.example.com";
        Realm = "example.com";
        No_SCTP;
        No_IPv6;
        ListenOn = "192.0.2.1";
        SecPort = 5868;
        TLS_Cred = "relay.pem", "relay.key";
        TLS_CA = "relay.pem";
        TLS_CA = "ls.pem";
        LoadExtension = "dict_nasreq.fdx";
        LoadExtension = "dict_dcca.fdx";
        LoadExtension = "dict_dcca_3gpp.fdx";
        LoadExtension = "dbg_msg_dumps.fdx" : "0x0080";
        LoadExtension = "acl_wl.fdx" : "acl.conf";
        """);
  }

  private static int number(Wire record) {
    return Integer.parseInt(record.text(873, 876, 830));
  }

  private static String identity(Wire record) {
    return record.text(263) + " " + record.endToEnd();
  }
}
