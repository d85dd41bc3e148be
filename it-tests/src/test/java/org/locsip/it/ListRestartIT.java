package org.locsip.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.it.harness.Xml.circle;
import static org.locsip.it.harness.Xml.point;

import java.io.IOException;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.accounts.Accounts;
import org.locsip.it.harness.Browser;
import org.locsip.it.harness.Certificates;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.Message;
import org.locsip.it.harness.OtherServer;
import org.locsip.it.harness.Peer;
import org.locsip.it.harness.Ports;
import org.locsip.it.harness.Publisher;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.TlsLine;
import org.locsip.it.harness.Watch;
import org.locsip.it.harness.Xml;

/** Lists, a back-end subscription and xcap-diff on {@code bin/locsip serve}, through kill -9. */
class ListRestartIT {

  private static final String ALICE = "sip:alice@example.com";
  private static final String BOB = "sip:bob@example.com";
  private static final String FAY = "sip:fay@far.example";
  private static final String FLEET = "sip:fleet@example.com";
  private static final String SERVICES = "rls-services/users/" + BOB + "/index";
  private static final String FENCE = Xml.triggers(Xml.enterOrExit(circle(2, 0, 1_000)));

  private final Certificates authority = new Certificates();
  private final SSLContext farIdentity = authority.issue("far.example").context();
  private final int tlsPort = Ports.free();

  /** The back-end SUBSCRIBE, in whose dialog this test plays the other domain's server. */
  private Message backEnd;

  @TempDir private Path data;

  private int farPort;
  private int farSequence;

  @Test
  void whatWasAcknowledgedButNotToldIsToldInTheOldDialogs() throws Exception {
    try (ServerSocket far = TlsLine.listen(farIdentity);
        OtherServer server = new OtherServer(settings(far));
        Peer peer = Peer.udpTo(server.sipPort)) {
      Publisher phone = new Publisher(peer, ALICE);
      phone.at(point(1, 0));
      Publisher walker = new Publisher(peer, "sip:walker@example.com");
      walker.at(point(1, 0));
      Request moved = Request.subscribe("sip:walker@example.com", BOB);
      peer.subscribe(moved.asking(Xml.triggers(Xml.moved(300)))).started();
      Instant beforeStep = Instant.now().truncatedTo(ChronoUnit.MILLIS);
      walker.at(point(1.00036, 0));
      String before = putFleet(server, "before");
      Watch stored = peer.subscribe(Request.subscribe(FLEET, BOB).with("Supported", "eventlist"));
      Watch diff =
          peer.subscribe(
                  new Request("SUBSCRIBE", "sip:xdms.example.com", BOB)
                      .with("Event", "xcap-diff")
                      .asking(Xml.list(SERVICES)))
              .started();
      Watch fenced =
          peer.subscribe(
              Request.subscribeToList(BOB)
                  .with("P-Charging-Vector", "icid-value=7")
                  .asking(Xml.list(ALICE, FAY), FENCE));
      try (TlsLine line = TlsLine.accept(far)) {
        backEnd = line.take();
        assertThat(backEnd.header("P-Charging-Vector")).startsWith("icid-value=7;orig-ioi=");
        notifyFay(5, "subscribe;far=outside");
      }
      until(fenced, ";1=outside", ";far=outside");
      until(stored, "pos>1 0");

      // From here nothing is answered, so each dialog is left with news that it has not told.
      peer.answerAutomatically(false);
      phone.at(point(2, 0));
      until(fenced, "enter;1=inside");
      until(stored, "pos>2 0");
      phone.at(point(3, 0));
      notifyFay(2, "enter;far=inside");
      String after = putFleet(server, "after");
      until(diff, after);
      peer.answerAutomatically(true);
      Instant killed = Instant.now();
      server.restart();

      try (TlsLine line = TlsLine.accept(far)) {
        Message refresh = line.take();
        assertThat(refresh.header("Call-ID")).isEqualTo(backEnd.header("Call-ID"));
        assertThat(refresh.header("To")).endsWith(";tag=far");
        assertThat(refresh.header("CSeq")).isEqualTo("1001 SUBSCRIBE");
        notifyFay(6, "exit;far=outside");
      }
      assertThat(until(fenced, "exit;1=outside", "exit;far=outside"))
          .containsSubsequence("CSeq: 1002 NOTIFY", "version=\"1001\" fullState=\"true\"")
          .containsSubsequence("enter;1=inside", "exit;1=outside")
          .containsSubsequence("enter;far=inside", "exit;far=outside");
      assertThat(until(stored, "pos>3 0")).contains("version=\"1001\" fullState=\"true\"");
      assertThat(until(diff, after))
          .contains("CSeq: 1002 NOTIFY", "previous-etag=\"" + before + "\"");

      for (Watch watch : List.of(stored, fenced, diff)) {
        peer.ok(watch.refresh().with("Expires", "0"));
        until(watch, "terminated;reason=timeout");
      }
      assertThat(heldSince(server, "walker@example.com")).isBetween(beforeStep, killed);
    }
  }

  /** The time that the console gives for the decision that held back a step of 40 m. */
  private Instant heldSince(OtherServer server, String target) throws IOException {
    new Accounts(data).add("admin", "sesame", true);
    try (Browser browser = new Browser()) {
      String page = "http://127.0.0.1:" + server.httpPort + "/console/#target=" + target;
      browser.logIn(page, "admin", "sesame");
      browser.find(".decision .badge", "held");
      browser.find(".decision .reason", "moved 40 m of 300");
      return Instant.parse(browser.find(".decision time").getDomAttribute("datetime"));
    }
  }

  private List<String> settings(ServerSocket far) {
    farPort = far.getLocalPort();
    List<String> settings = new ArrayList<>(authority.issue("example.com").settings(tlsPort));
    settings.add("locsip.data=" + data);
    settings.add("locsip.policy.default=allow");
    settings.add("locsip.local.domains=example.com");
    settings.add("locsip.peer.domains=far.example=sips:127.0.0.1:" + farPort);
    return settings;
  }

  /** Stores Bob's list of Alice under this name, and returns the document's entity tag. */
  private static String putFleet(OtherServer server, String name) {
    String services =
        """
        <rls-services xmlns='urn:ietf:params:xml:ns:rls-services'><service uri='%s'><list name='%s'>
        <entry xmlns='urn:ietf:params:xml:ns:resource-lists' uri='%s'/></list></service></rls-services>"""
            .formatted(FLEET, name, ALICE);
    URI document = URI.create("http://127.0.0.1:" + server.httpPort + "/xcap-root/" + SERVICES);
    HttpResponse<String> response =
        Http.send(
            Http.xcap(BOB, SERVICES)
                .uri(document)
                .header("Content-Type", "application/rls-services+xml")
                .PUT(HttpRequest.BodyPublishers.ofString(services)));
    assertThat(response.statusCode()).as(response.body()).isIn(200, 201);
    return response.headers().firstValue("ETag").orElseThrow().replace("\"", "");
  }

  private void notifyFay(double latitude, String reason) throws IOException {
    Request notify =
        new Request("NOTIFY", "sips:127.0.0.1:" + tlsPort, FAY)
            .with("From", "<" + FAY + ">;tag=far")
            .with("To", backEnd.header("From"))
            .with("Call-ID", backEnd.header("Call-ID"))
            .with("CSeq", ++farSequence + " NOTIFY")
            .with("Contact", "<sips:127.0.0.1:" + farPort + ">")
            .with("Event", "presence")
            .with("Subscription-State", "active;expires=600")
            .with("Locsip-Reason", reason)
            .body("application/pidf+xml", Xml.pidf(point(latitude, 0)));
    try (TlsLine line = TlsLine.connect(farIdentity, "127.0.0.1", tlsPort)) {
      Message answer = line.send(notify);
      assertThat(answer.status()).as("%s", answer).isEqualTo(200);
    }
  }

  /** The text of the NOTIFYs from here on, until all these have been in one. */
  private static String until(Watch watch, String... wanted) {
    StringBuilder seen = new StringBuilder();
    for (String text : wanted) {
      while (seen.indexOf(text) < 0) {
        seen.append(watch.next());
      }
    }
    return seen.toString();
  }
}
