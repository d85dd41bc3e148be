package org.locsip.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.locsip.client.ScriptedServer.ACTIVE;
import static org.locsip.client.ScriptedServer.ALICE;
import static org.locsip.client.ScriptedServer.PIDF;
import static org.locsip.client.ScriptedServer.pidf;

import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.client.ScriptedServer.Message;
import org.locsip.encryption.Encryptor;
import org.locsip.encryption.GbaKeyId;
import org.locsip.encryption.Lek;
import org.locsip.encryption.Suite;
import org.locsip.location.Fix;
import org.locsip.location.LocationType;
import org.locsip.location.UsageRules;
import org.locsip.location.pidf.PidfWriter;

/** One Target's subscription lives through whatever a server may do. */
class SubscriptionTest extends Scripted {
  private static final Query QUERY = Query.of(ALICE).filter(Filter.empty().moved(300));

  @Test
  void aRequestSaysWhatLocsipAsksOfIt() throws Exception {
    Rate rate = Rate.any().atMostEvery(Duration.ofMillis(250)).atLeastEvery(Duration.ofMinutes(1));
    Message subscribe = watch(QUERY.qos(Qos.assured()).rate(rate).as("tel:+15550100").emergency());
    assertThat(subscribe.line()).isEqualTo("SUBSCRIBE " + ALICE + " SIP/2.0");
    assertThat(subscribe.header("Accept-Contact")).contains("+g.oma.locsip");
    assertThat(subscribe.header("P-Asserted-Identity")).isEqualTo("<tel:+15550100>");
    assertThat(subscribe.header("Priority")).isEqualTo("emergency");
    assertThat(subscribe.header("Event")).isEqualTo("presence;max-rate=4;max-interval=60");
    assertThat(subscribe.header("Content-Type")).startsWith("multipart/mixed");
    assertThat(subscribe.body())
        .contains("application/location-delta-filter+xml", "<movedHoriz>300<", "class=\"assured\"");
  }

  @Test
  void aNotifyMayOvertakeThe200AndThenMakesTheDialog() throws Exception {
    Future<Subscription> started = meanwhile(() -> client().watch(QUERY, events::add));
    Message subscribe = server.next();
    String route = "<" + server.uri() + ";lr>,<sip:second.invalid;lr>";
    server.notify(subscribe, 1, pidf(1), ACTIVE, PIDF, "Record-Route: " + route);
    expect("Located 1");
    server.answer(subscribe, 200, "Record-Route: <sip:second.invalid;lr>");
    started.get().close();
    Message request = server.next();
    assertThat(request.header("Route")).isEqualTo(route);
    assertThat(request.header("Expires")).isEqualTo("0");
    assertThat(server.notify(subscribe, 2, pidf(2), ACTIVE, PIDF)).isEqualTo(481);
  }

  @Test
  void aFetchMayBeOverBeforeIts200() throws Exception {
    Future<Optional<Fix>> found = meanwhile(() -> client().locate(Query.of(ALICE)));
    Message subscribe = server.next();
    assertThat(subscribe.header("Expires")).isEqualTo("0");
    server.notify(subscribe, 1, pidf(7), "Subscription-State: terminated;reason=timeout", PIDF);
    server.answer(subscribe, 200, "Expires: 0");
    assertThat(found.get()).contains(ScriptedServer.fix(7));
  }

  @Test
  void aRefusalNamesItsCause() throws Exception {
    Future<Subscription> refused = meanwhile(() -> client().watch(QUERY, events::add));
    server.answer(server.next(), 503, "Warning: 399 locsip \"busy\"", "Retry-After: 60");
    assertThatThrownBy(refused::get)
        .cause()
        .hasMessage("503 Scripted (busy)")
        .isInstanceOfSatisfying(
            LocationException.class, e -> assertThat(e.status()).isEqualTo(503));
    assertThat(events).isEmpty();
  }

  @Test
  void silenceIsNamedToo() {
    builder.timeout(Duration.ofSeconds(1));
    assertThatThrownBy(() -> client().locate(QUERY))
        .hasMessageStartingWith("no answer from 127.0.0.1:");
  }

  @ParameterizedTest
  @ValueSource(ints = {486, 500, 503})
  void itAsksAgainAfter423AndAfterAShortRetryAfter(int status) throws Exception {
    builder.expires(Duration.ofMinutes(10));
    Future<Subscription> started = meanwhile(() -> client().watch(QUERY, events::add));
    server.answer(server.next(), 423, "Min-Expires: 900");
    Message second = server.next();
    long refusedAt = System.nanoTime();
    server.answer(second, status, "Retry-After: 1");
    Message third = server.next();
    assertThat(Duration.ofNanos(System.nanoTime() - refusedAt))
        .isGreaterThanOrEqualTo(Duration.ofSeconds(1));
    assertThat(third.header("Expires")).isEqualTo("900");
    assertThat(third.header("CSeq")).isEqualTo("3 SUBSCRIBE");
    assertThat(third.body()).contains("movedHoriz");
    server.answer(third, 200);
    assertThat(started.get().locations()).isEmpty();
  }

  @Test
  void aRefreshIsConditionalAndComesInTheTimeThatTheServerGave() throws Exception {
    Message subscribe = watch(QUERY, "Expires: 1");
    tell(subscribe, 1, 1, "subscribe");
    Message refresh = server.next();
    assertThat(refresh.header("Suppress-If-Match")).isEqualTo("at1.0");
    assertThat(refresh.header("To")).endsWith(";tag=server");
    assertThat(refresh.body()).isEmpty();
    server.answer(refresh, 204, "Expires: 600");

    subscription.refresh();
    Message asked = server.next();
    assertThat(asked.header("Suppress-If-Match")).isEmpty();
    server.answer(asked, 200);
    tell(subscribe, 2, 1, "subscribe");
    expect("Located 1", "Located 1");
  }

  @Test
  void aRestartedServerMayJumpAheadAndRepeatItself() throws Exception {
    Message subscribe = watch(QUERY);
    tell(subscribe, 1, 1, "subscribe;home=outside");
    tell(subscribe, 2, 2, "enter;home=inside 1;enter=home");
    tell(subscribe, 2, 9, "exit;home=outside");
    tell(subscribe, 1_000_002, 2, "enter;home=inside 1;enter=home");
    assertThat(server.notify(subscribe, 3, pidf(9), ACTIVE, PIDF)).isEqualTo(500);
    tell(subscribe, 1_000_003, 3, "exit;home=outside 2;exit=home");
    expect("Located 1", "Located 2", "Entered home", "Located 3", "Exited home");
  }

  @Test
  void anotherNodeMayTakeTheDialogOverButAnotherTagMayNot() throws Exception {
    Message subscribe = watch(QUERY);
    try (ScriptedServer node = new ScriptedServer()) {
      Message forked =
          new Message(
              subscribe.text().replace("To: <" + ALICE + ">", "To: <" + ALICE + ">;tag=fork"),
              subscribe.source(),
              0);
      assertThat(node.notify(forked, 1, pidf(9), ACTIVE, PIDF)).isEqualTo(481);
      assertThat(node.notify(subscribe, 1, pidf(1), ACTIVE, PIDF)).isEqualTo(200);
      expect("Located 1");
      subscription.close();
      assertThat(node.next().line()).isEqualTo("SUBSCRIBE " + node.uri() + " SIP/2.0");
      assertThat(server.hasNoRequest()).isTrue();
    }
  }

  @Test
  void whenThatNodeIsGoneTheKnownOneIsAsked() throws Exception {
    Message subscribe = watch(QUERY);
    String gone;
    try (ServerSocket node = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      gone = "sip:127.0.0.1:" + node.getLocalPort() + ";transport=tcp";
    }
    server.notify(subscribe, 1, pidf(1), ACTIVE, PIDF, "Contact: <" + gone + ">");
    expect("Located 1");
    subscription.refresh();
    Message refresh = server.next();
    assertThat(refresh.header("Call-ID")).isEqualTo(subscribe.header("Call-ID"));
    server.answer(refresh, 200);
    expect("Interrupted cannot connect", "Resumed");
  }

  @Test
  void andSoItIsWhenThatNodeAnswers503() throws Exception {
    Message subscribe = watch(QUERY);
    try (ScriptedServer minority = new ScriptedServer()) {
      server.notify(subscribe, 1, pidf(1), ACTIVE, PIDF, "Contact: <" + minority.uri() + ">");
      expect("Located 1");
      subscription.refresh();
      minority.answer(minority.next(), 503);
      server.answer(server.next(), 200);
      expect("Interrupted 503 Scripted", "Resumed");
    }
  }

  @Test
  void after481ItResubscribesAndReportsTheCrossingThatItMissed() throws Exception {
    Message first = watch(QUERY);
    tell(first, 1, 1, "subscribe;home=inside");
    subscription.refresh();
    server.answer(server.next(), 481);
    Message second = server.next();
    assertThat(second.header("Call-ID")).isNotEqualTo(first.header("Call-ID"));
    assertThat(second.body()).isEqualTo(first.body());
    server.answer(second, 200);
    tell(second, 1, 2, "subscribe;home=outside");
    expect("Located 1", "Interrupted 481", "Resumed", "Gap 0", "Located 2", "Exited home");
    assertThat(server.notify(first, 2, pidf(9), ACTIVE, PIDF)).isEqualTo(481);
  }

  @Test
  void theReasonOfAnEndingSaysWhetherToComeBack() throws Exception {
    server.notify(watch(QUERY), 1, "", "Subscription-State: terminated;reason=deactivated");
    Message second = server.next();
    server.answer(second, 200);
    server.notify(second, 1, "", "Subscription-State: pending");
    server.notify(second, 2, "", "Subscription-State: terminated;reason=rejected");
    subscription.awaitEnd();
    expect("Interrupted", "Resumed", "Pending", "Ended rejected");
    assertThat(server.hasNoRequest()).isTrue();
  }

  @Test
  void aRefusalOfTheNewSubscriptionEndsIt() throws Exception {
    server.notify(watch(QUERY), 1, "", "Subscription-State: terminated;reason=timeout");
    server.answer(server.next(), 403);
    expect("Interrupted", "Ended 403");
  }

  @Test
  void aBusyAgentIsAskedAgainWhenItSaysSo() throws Exception {
    server.notify(watch(QUERY), 1, "", "Subscription-State: terminated;reason=timeout");
    Message second = server.next();
    long refusedAt = System.nanoTime();
    server.answer(second, 486, "Retry-After: 2");
    Message third = server.next();
    assertThat(Duration.ofNanos(System.nanoTime() - refusedAt))
        .isGreaterThan(Duration.ofMillis(1900));
    server.answer(third, 200);
    tell(third, 1, 1, "subscribe");
    expect("Interrupted", "Resumed", "Located 1");
  }

  @Test
  void refreshesAreRareWhereTheyWouldUndoTheFilterOrRate() throws Exception {
    Query plain = Query.of(ALICE);
    Filter mixed = Filter.empty().movedVertically(5).speedExceeds(9);
    assertThat(watch(plain.filter(Filter.empty().speedExceeds(9))).header("Expires"))
        .isEqualTo("600");
    assertThat(watch(QUERY).header("Expires")).isEqualTo("3600");
    assertThat(watch(plain.filter(mixed)).header("Expires")).isEqualTo("3600");
    assertThat(watch(plain.rate(Rate.any().atMostEvery(Duration.ofMinutes(10)))).header("Expires"))
        .isEqualTo("12000");
    assertThat(watch(plain.rate(Rate.any().atMostEvery(Duration.ofDays(2)))).header("Expires"))
        .isEqualTo("86400");
  }

  @Test
  void periodicNotificationsGoOnPastARefresh() throws Exception {
    Message subscribe =
        watch(QUERY.rate(Rate.any().atLeastEvery(Duration.ofMinutes(1))), "Expires: 1");
    tell(subscribe, 1, 1, "subscribe");
    Message refresh = server.next();
    assertThat(refresh.header("Suppress-If-Match")).isEmpty();
    assertThat(refresh.header("Event")).contains("max-interval=60");
    server.answer(refresh, 200);
    tell(subscribe, 2, 1, "subscribe");
    tell(subscribe, 3, 1, "periodic");
    expect("Located 1", "Located 1", "Located 1");
  }

  @Test
  void anExpiryThatWasAskedForHoldsForEveryQuery() throws Exception {
    builder.expires(Duration.ofSeconds(90));
    assertThat(watch(QUERY).header("Expires")).isEqualTo("90");
  }

  @Test
  void aTerminalNamesItsGbaKeyAndFindsTheReasonInTheCipherText() throws Exception {
    String btid = "dHJhbnNhY3Rpb24=@bsf.example.com";
    byte[] ksNaf = new byte[32];
    builder.decryptWith(btid, ksNaf);
    Message subscribe = watch(QUERY);
    assertThat(subscribe.body()).contains(GbaKeyId.CONTENT_TYPE, btid);
    Encryptor sealer = Encryptor.with(Lek.derive(btid, ksNaf), Suite.values()[0]);
    byte[] sealed =
        sealer.encrypt(pidf(2).getBytes(UTF_8), "enter;home=inside", "1;enter=home", Instant.now());
    server.notify(subscribe, 1, new String(sealed, UTF_8), ACTIVE, PIDF, "Locsip-Event: 1");
    expect("Located 2", "Entered home");
  }

  @Test
  void aRenewedKeyIsNamedOnceAndTheOldOneStillOpensWhatIsOnItsWay() throws Exception {
    byte[] renewed = new byte[32];
    renewed[0] = 1;
    builder.decryptWith("b2xk@bsf.example.com", new byte[32]);
    Message subscribe = watch(QUERY);
    server.notify(subscribe, 1, sealed(1, new byte[32]), ACTIVE, PIDF);
    client().renewKey("bmV3@bsf.example.com", renewed);
    Message refresh = server.next();
    assertThat(refresh.body()).contains("bmV3@bsf.example.com");
    server.notify(subscribe, 2, sealed(2, new byte[32]), ACTIVE, PIDF);
    server.answer(refresh, 200, "Expires: 1");
    server.notify(subscribe, 3, sealed(3, renewed), ACTIVE, PIDF);
    expect("Located 1", "Located 2", "Located 3");
    assertThat(server.next().body()).isEmpty();
  }

  private static String sealed(double latitude, byte[] ksNaf) throws Exception {
    Encryptor sealer = Encryptor.with(Lek.derive("a2V5@bsf.example.com", ksNaf), Suite.values()[0]);
    return new String(
        sealer.encrypt(pidf(latitude).getBytes(UTF_8), "update", "", Instant.now()), UTF_8);
  }

  @Test
  void aLocationIsNotKeptPastItsRetentionDate() throws Exception {
    Message subscribe = watch(QUERY, "Expires: 2");
    UsageRules expired =
        new UsageRules(null, new UsageRules.Retention.Until(Instant.EPOCH), null, null);
    Fix fix = ScriptedServer.fix(1);
    fix = new Fix(fix.timestamp(), fix.shape(), null, null, null, expired, fix.provenance());
    byte[] document = PidfWriter.write(ALICE, fix, LocationType.GEODETIC, Instant.EPOCH);
    server.notify(subscribe, 1, new String(document, UTF_8), ACTIVE, PIDF, "SIP-ETag: a");
    expect("Located 1");
    assertThat(subscription.locations()).isEmpty();
    assertThat(server.next().header("Suppress-If-Match")).isEmpty();
  }

  @Test
  void aRetransmittedNotifyGetsTheSameAnswerAndIsTakenOnce() throws Exception {
    Message subscribe = watch(QUERY);
    tell(subscribe, 1, 1, "subscribe");
    tell(subscribe, 2, 2, "moved");
    assertThat(server.repeatNotify(0).line()).startsWith("SIP/2.0 200");
    tell(subscribe, 3, 3, "moved");
    expect("Located 1", "Located 2", "Located 3");
  }

  @Test
  void aConnectionThatBreaksWithinABodyOrAnnouncesAHugeOneTellsNothing() throws Exception {
    Message subscribe = watch(QUERY);
    for (int length : List.of(9_999, 999_999_999)) {
      String declared = "Content-Length: " + length;
      assertThat(server.notifyOverTcp(subscribe, 1, pidf(9), ACTIVE, PIDF, declared)).isZero();
    }
    assertThat(server.notifyOverTcp(subscribe, 1, pidf(1), ACTIVE, PIDF)).isEqualTo(200);
    expect("Located 1");
  }

  @Test
  void closingTheClientEndsItsThreads() throws Exception {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    tell(watch(QUERY), 1, 1, "subscribe");
    expect("Located 1");
    client().close();
    for (Thread thread : Thread.getAllStackTraces().keySet()) {
      // The JDK's own are shared, and do not hold the JVM up.
      if (!before.contains(thread) && !thread.getName().matches("CompletableFuture.*|ForkJoin.*")) {
        thread.join(10_000);
        assertThat(thread.isAlive()).as(thread.getName()).isFalse();
      }
    }
  }

  @Test
  void aFaultyDocumentAffectsNothingElse() throws Exception {
    Message subscribe = watch(QUERY);
    assertThat(server.notify(subscribe, 1, "<presence", ACTIVE, PIDF)).isEqualTo(200);
    server.notify(subscribe, 2, "<presence xmlns='urn:ietf:params:xml:ns:pidf'/>", ACTIVE, PIDF);
    assertThat(server.notify(subscribe, 3, "<presence", ACTIVE, PIDF, "Content-Length: 99"))
        .isEqualTo(400);
    tell(subscribe, 3, 1, "update");
    expect("Unreadable " + ALICE + " malformed XML", "Unknown", "Located 1");
  }
}
