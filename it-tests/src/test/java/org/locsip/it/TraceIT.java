package org.locsip.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.accounts.Accounts;
import org.locsip.accounts.Applications;
import org.locsip.accounts.Tickets;
import org.locsip.accounts.TrackerTokens;
import org.locsip.it.harness.AlertRules;
import org.locsip.it.harness.ApiClient;
import org.locsip.it.harness.Browser;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.Manual;
import org.locsip.it.harness.OnTheWire;
import org.locsip.it.harness.Peer;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.Tools;
import org.locsip.it.harness.Watch;
import org.locsip.it.harness.WildFly;
import org.locsip.it.harness.Xml;
import org.locsip.location.identity.UserId;
import org.openqa.selenium.Keys;

/** What an operator has when something is wrong: a trace, and alerts. */
class TraceIT extends OnTheWire {
  @TempDir Path scratch;

  @Deployment(testable = false)
  static EnterpriseArchive ear() {
    return WildFly.ear();
  }

  @Test
  void theCommandShowsEveryWayInAndWhyAWatcherHeardNothing() throws Exception {
    String number = "tel:+15550191";
    String tracker = new TrackerTokens(WildFly.DATA).issue(new UserId(alice), Instant.now());
    ApiClient fleet =
        new ApiClient(
            Http.BASE,
            new Applications(WildFly.DATA, null)
                .add("traced", new UserId(BOB), List.of(), List.of(), Instant.now()));
    peer.ok(Request.thirdPartyRegister(alice, number, 600));
    try (Manual shell = new Manual(scratch);
        Peer stranger = Peer.udpAt("127.0.0.2")) {
      Manual.Running trace = shell.start("bin/locsip trace +1-555-0191");
      trace.awaitText("tracing " + number + " and " + alice + "; as a Target it has no location");

      stranger.send(subscribe());
      peer.send(subscribe());
      allowBob();
      phone.at(Xml.point(48.2, 16.37));
      Watch bob = peer.subscribe(subscribe().asking(Xml.triggers(Xml.moved(300)))).started();
      phone.at(Xml.point(48.20036, 16.37));
      peer.send(Request.publish(alice, Xml.pidf(Xml.point(148.2, 16.37))));
      String report = "/trackers/osmand?lat=0&lon=0&id=" + tracker;
      Http.send(HttpRequest.newBuilder(URI.create(Http.BASE + report)));
      fleet.send("POST", "/fixes", "[{'target':'" + alice + "','lat':148.2,'lon':16.37}]");
      fleet.get("/targets/" + alice + "/location");

      trace.awaitText("API location request: answered with a fix");
      assertThat(trace.output())
          .containsSubsequence(
              "401, 127.0.0.2 is not in LOCSIP_TRUSTED_PEERS",
              "refused: no rule allows this watcher",
              "XCAP: org.openmobilealliance.loc-rules/loc-rules is stored",
              "sees the exact location  [" + bob.callId() + "]",
              "answered 200, delivered  [" + bob.callId() + "]",
              "held by the filter: no trigger fired  [" + bob.callId() + "]",
              ": 400, ",
              "report of the tracker osmand: 200, ",
              "API fix from traced: invalid, ")
          .doesNotContain("48.2,", "48.20", "148.2 ", "16.37,", " 16.37", "of 300", tracker);
    }
    assertThat(Files.readString(WildFly.DATA.resolve("log/audit.log")))
        .containsOnlyOnce("traced target=" + number + " alias=" + alice + " coordinates=false");
  }

  @Test
  void theTraceTabShowsCoordinatesOnlyWhileAsked() throws IOException {
    allowBob();
    phone.at(Xml.point(48.2, 16.37));
    Watch bob = peer.subscribe(subscribe().asking(Xml.triggers(Xml.moved(300)))).started();
    String ticket =
        new Tickets(WildFly.DATA).issue(new Accounts(WildFly.DATA).add("admin", "sesame", true));
    try (Browser browser = new Browser()) {
      browser.start(Http.BASE + "/console/#target=" + alice + "&ticket=" + ticket, 1280);
      browser.find("#watchers-tab").sendKeys(Keys.ARROW_LEFT);
      browser.find("#trace-run", "Start trace").click();
      browser.find("#trace-lines", "is watched by " + BOB);
      phone.at(Xml.point(48.20036, 16.37));
      assertThat(browser.find("#trace-lines li", "no trigger fired").getText())
          .contains(bob.callId())
          .doesNotContain("of 300");

      browser.find("#trace-coordinates").click();
      browser.find("#trace-lines", "at 48.20036,16.37000");
      peer.send(Request.subscribe(alice, CAROL).with("Call-ID", "<b>bold</b>"));
      phone.at(Xml.point(48.20072, 16.37));
      browser.find("#trace-lines", "moved 80 m of 300");
      browser.find("#trace-lines .call-id", "<b>bold</b>");
      browser.screenshot("trace");

      browser.find("#trace-coordinates").click();
      assertThat(browser.find("#trace-lines", "tracing").getText()).doesNotContain("16.37000");
      browser.find("#trace-run", "Stop").click();
      browser.find("#trace-run", "Start trace");
      assertThat(browser.complaints()).allMatch(line -> line.contains("api/session"));
    }
    assertThat(Files.readString(WildFly.DATA.resolve("log/audit.log")))
        .containsPattern("traced target=" + alice + " coordinates=true \\S+ operator=admin");
  }

  @Test
  void promtoolAcceptsTheAlertRulesAndTheirMetricsExist() throws Exception {
    phone.at(Xml.point(48.2, 16.37));
    AlertRules.assertMetricsExist("locsip", WildFly.HTTP_PORT);
    Tools.require("promtool");
    List<String> check =
        List.of("promtool", "check", "rules", "--lint-fatal", AlertRules.FILE.toString());
    assertThat(Tools.run(scratch, check)).contains("SUCCESS");
  }
}
