package org.locsip.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.locsip.accounts.TrackerTokens;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.Message;
import org.locsip.it.harness.OnTheWire;
import org.locsip.it.harness.Watch;
import org.locsip.it.harness.WildFly;
import org.locsip.it.harness.Xml;
import org.locsip.location.identity.UserId;

/** Fixes as phones send them, through the trackers' endpoint. The fence is 100 m around HOME. */
class PhonesIT extends OnTheWire {
  private static final double HOME = 48;
  private static final double NORTH = 48.01;
  private static final double SOUTH = 47.99;
  private static final String FENCE = Xml.circle(HOME, 16, 100);

  private final Instant now = Instant.now().truncatedTo(ChronoUnit.SECONDS);
  private String token;

  @Deployment(testable = false)
  static EnterpriseArchive ear() {
    return WildFly.ear();
  }

  @BeforeEach
  void issueAToken() throws IOException {
    allowBob();
    token = new TrackerTokens(WildFly.DATA).issue(new UserId(alice), now);
  }

  @Test
  void aBacklogWithAnHourInsideIsAVisitWhoseEntryShowsAFixInside() {
    report(NORTH, 7_200, "");
    Watch watch = watchFence("x:dwell='20'");

    report(HOME, 7_000, "");
    report(NORTH, 3_400, "");
    report(NORTH, 3_300, "");

    List<Message> told = watch.drain();
    assertThat(told).extracting(Message::latitude).containsExactly(HOME, NORTH);
    assertThat(told)
        .extracting(PhonesIT::event)
        .containsExactly(
            "1;enter=1;time=" + ago(7_000), "2;exit=1;time=" + ago(3_400) + ";stayed=3600");
  }

  @Test
  void twoOldFixesTwoSecondsApartAreNoVisitHoweverSlowlyTheyArrive() throws InterruptedException {
    report(NORTH, 7_200, "");
    Watch watch = watchFence("x:dwell='3'");

    report(HOME, 7_000, "");
    Thread.sleep(3_500);
    report(NORTH, 6_998, "");

    assertThat(watch.drain()).isEmpty();
  }

  @Test
  void aVisitAmongLateFixesIsToldToThoseWhoAsk() {
    report(NORTH, 0, "");
    Watch asking = watchFence("x:late='true'");
    Watch other = watchFence("");

    assertThat(report(HOME, 300, "")).startsWith("late");
    assertThat(report(SOUTH, 600, "")).startsWith("late");

    Message entry = asking.next();
    assertThat(event(entry)).isEqualTo("1;enter=1;time=" + ago(300) + ";late");
    assertThat(entry.latitude()).isEqualTo(HOME);
    assertThat(event(asking.next())).isEqualTo("2;exit=1;time=" + now + ";stayed=300;late");
    assertThat(other.drain()).isEmpty();
    assertThat(peer.fetch(subscribe()).latitude()).isEqualTo(NORTH);
    assertThat(Http.send(HttpRequest.newBuilder(URI.create(Http.BASE + "/metrics"))).body())
        .containsPattern("locsip_tracker_reports_total\\{.*outcome=\"late\".*} 2");
  }

  @Test
  void aFenceBetweenTwoFixesIsPassedThrough() {
    report(SOUTH, 60, "");
    Watch watch = watchFence("x:passing='true'");

    report(NORTH, 0, "");

    assertThat(watch.drain())
        .extracting(Message::reason)
        .containsExactly("enter;1=inside", "exit;1=outside");
  }

  @Test
  void aCoarseFixLeavesASleeperAtHome() {
    report(HOME, 40, "&accuracy=12");
    Watch watch = watch(Xml.events("<enter>" + FENCE + "</enter><exit>" + FENCE + "</exit>"));

    report(HOME, 30, "&accuracy=100");
    report(HOME + 0.0027, 20, "&accuracy=1400");
    report(HOME, 10, "&accuracy=12");

    assertThat(watch.drain()).isEmpty();
  }

  @Test
  void aReportWithoutAPositionIsNoFixAndKeepsTheLastAlive() {
    assertThat(send("osmand", "&lat=0&lon=0&accuracy=0", "")).startsWith("ignored");
    assertThat(peer.fetch(subscribe()).hasLocation()).isFalse();

    report(HOME, 0, "");
    assertThat(send("osmand", "&lat=0&lon=0&accuracy=0", "")).startsWith("renewed");
    assertThat(send("traccar", "&batt=80", "")).startsWith("renewed");
    assertThat(send("owntracks", "", "{}")).contains("renewed");
    assertThat(peer.fetch(subscribe()).latitude()).isEqualTo(HOME);
  }

  @Test
  void aFixThatIs1024WeeksBehindIsUsed() {
    report(HOME, 60, "");

    assertThat(report(NORTH, Duration.ofDays(7 * 1024).toSeconds(), "")).startsWith("stored");
    assertThat(peer.fetch(subscribe()).latitude()).isEqualTo(NORTH);
  }

  @Test
  void speedZeroWithBearingZeroIsDerivedFromTheFixes() {
    report(HOME, 30, "&speed=0&bearing=0");
    Watch watch = watch(Xml.events("<speedExceeds>30</speedExceeds>"));

    report(NORTH, 0, "&speed=0&bearing=0");

    assertThat(watch.drain()).extracting(Message::reason).containsExactly("speed");
  }

  private Watch watchFence(String attributes) {
    return watch(Xml.triggers("<lf:enterOrExit " + attributes + ">" + FENCE + "</lf:enterOrExit>"));
  }

  private Watch watch(String filter) {
    return peer.subscribe(subscribe().asking(filter)).started();
  }

  private static String event(Message notify) {
    return notify.header("Locsip-Event");
  }

  private Instant ago(long seconds) {
    return now.minusSeconds(seconds);
  }

  private String report(double latitude, long secondsAgo, String fields) {
    return send("osmand", "&lon=16&lat=" + latitude + "&timestamp=" + ago(secondsAgo) + fields, "");
  }

  private String send(String app, String query, String body) {
    URI route = URI.create(Http.BASE + "/trackers/" + app + "?id=" + token + query);
    HttpResponse<String> answer =
        Http.send(HttpRequest.newBuilder(route).POST(HttpRequest.BodyPublishers.ofString(body)));
    assertThat(answer.statusCode()).isEqualTo(200);
    return answer.body();
  }
}
