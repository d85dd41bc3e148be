package org.locsip.enablers.charging;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.enablers.diameter.TestPeer.await;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.enablers.diameter.Diameter;
import org.locsip.enablers.diameter.DiameterApplication;
import org.locsip.enablers.diameter.DiameterOrigin;
import org.locsip.enablers.diameter.Peer;
import org.locsip.enablers.diameter.TestPeer;
import org.locsip.enablers.diameter.Wire;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.enabler.Credit;
import org.locsip.notifier.model.Chargeable;
import org.locsip.policy.Watcher;

/** Debits and refunds, with an online charging system on loopback. */
class RoChargingTest {
  private static final Duration PAUSE = Duration.ofMillis(20);

  private final TestPeer system = new TestPeer();
  private final TestPeer backup = new TestPeer();

  @TempDir private Path folder;
  private final Duration timeout = Duration.ofSeconds(30);
  private boolean allowWhenDown;
  private MeterRegistry meters;
  private Diameter diameter;
  private List<Peer> peers;
  private OnlineCharging charging;

  @AfterEach
  void close() throws IOException {
    system.close();
    backup.close();
    stop();
  }

  @Test
  void aDebitNamesEachOfTheWatchersIdentitiesAndTheService() throws IOException {
    startOpen(system);
    Watcher watcher =
        new Watcher(Set.of(new UserId("sip:bob@example.com"), new UserId("tel:+15550100")), true);
    Chargeable fetch =
        new Chargeable(
            "id",
            Chargeable.Kind.SUBSCRIPTION,
            Events.TIME,
            watcher,
            "sip:alice@example.com",
            "call",
            null,
            null,
            Duration.ZERO,
            false);
    assertThat(charging.debit(fetch).toCompletableFuture().join())
        .isInstanceOf(Credit.Granted.class);

    Wire request = system.requests().get(0);
    assertThat(request.command()).isEqualTo(272);
    assertThat(request.all(443, 444))
        .map(data -> new String(data, UTF_8))
        .containsExactly("sip:bob@example.com", "15550100");
    assertThat(request.all(443, 450)).containsExactly(Wire.int32(2), Wire.int32(0));
    assertThat(request.number(456, 439)).isEqualTo(3);
  }

  @Test
  void anAnswerIsJudgedByItsResultAndThenByTheServicesOwn() throws IOException {
    startOpen(system);
    byte[] success = Wire.result(2001);
    assertThat(answered(success, service(success, granted(1)))).isInstanceOf(Credit.Granted.class);
    assertThat(answered(Wire.result(4011))).isEqualTo(Credit.FREE);
    for (int denial : List.of(4010, 4012, 5003, 5030)) {
      assertThat(answered(Wire.result(denial))).isEqualTo(Credit.Refused.DENIED);
      assertThat(answered(success, service(Wire.result(denial)))).isEqualTo(Credit.Refused.DENIED);
    }
    assertThat(answered(success, service(granted(0)))).isEqualTo(Credit.Refused.DENIED);
    for (int failure : List.of(3004, 4002, 5012, 5031)) {
      assertThat(answered(Wire.result(failure))).isEqualTo(Credit.Refused.UNAVAILABLE);
    }
    assertThat(Events.lines(folder.resolve("spool"))).isEmpty();
  }

  @Test
  void moreDebitsThanAPeerTakesAtOnceWaitTheirTurn() throws IOException {
    startOpen(system);
    List<CompletableFuture<Credit>> all =
        IntStream.range(0, 2000)
            .mapToObj(number -> charging.debit(Events.delivery(number)).toCompletableFuture())
            .toList();
    assertThat(all).map(CompletableFuture::join).allMatch(Credit.Granted.class::isInstance);
    assertThat(system.requests()).extracting(Wire::endToEnd).hasSize(2000).doesNotHaveDuplicates();
  }

  @Test
  void aBackupGetsWhatIsUnansweredAsAPossibleDuplicateAndThenGoesFirst() throws IOException {
    system.answer(request -> request.answer());
    startOpen(system, backup);
    assertThat(debit(1)).isInstanceOf(Credit.Granted.class);
    assertThat(debit(2)).isInstanceOf(Credit.Granted.class);

    assertThat(describe(system)).containsExactly("debit record-1");
    assertThat(describe(backup)).containsExactly("debit record-1 again", "debit record-2");
    assertThat(backup.requests().get(0).endToEnd()).isEqualTo(system.requests().get(0).endToEnd());
  }

  @Test
  void aRefundWaitsThroughAnOutageAndARestart() throws IOException {
    startOpen(system);
    Credit.Granted granted = (Credit.Granted) debit(1);
    system.close();
    await("the outage", () -> !peers.get(0).isOpen());
    granted.refund().run();
    assertThat(debit(2)).isEqualTo(Credit.Refused.UNAVAILABLE);
    stop();
    system.reopen();
    startOpen(system);
    awaitRecords("accepted", 1);
    assertThat(describe(system)).containsExactly("debit record-1", "refund record-1;refund");
  }

  @Test
  void aDebitThatMayHaveBeenMadeIsReversedWhenTheServiceIsRefused() throws IOException {
    system.answer(
        request ->
            request.isPossibleDuplicate() || request.number(436) == 1
                ? TestPeer.SUCCESS.apply(request)
                : request.answer());
    startOpen(system);
    assertThat(debit(1)).isEqualTo(Credit.Refused.UNAVAILABLE);
    awaitRecords("accepted", 1);
    assertThat(describe(system))
        .containsExactly("debit record-1", "debit record-1 again", "refund record-1;refund");
  }

  @Test
  void whatIsAllowedDuringAnOutageIsDebitedLaterAndNothingUnpaidIsRefunded() throws IOException {
    allowWhenDown = true;
    system.close();
    start(system);
    assertThat(debit(1)).isInstanceOf(Credit.Granted.class);
    assertThat(Events.lines(folder.resolve("spool"))).as("before the service").hasSize(1);
    ((Credit.Granted) debit(2)).refund().run();
    stop();
    system.answer(
        request -> request.answer(Wire.result(request.text(263).endsWith("1") ? 2001 : 4012)));
    system.reopen();
    start(system);
    awaitRecords("accepted", 2);
    awaitRecords("refused", 1);

    assertThat(describe(system))
        .containsExactly("debit record-1 again", "debit record-2 again", "debit record-2 again");
    assertThat(Events.lines(folder)).singleElement().asString().contains("record-2", "4012");
  }

  private Credit answered(byte[]... avps) {
    system.answer(request -> request.answer(avps));
    return debit(0);
  }

  private static byte[] service(byte[]... avps) {
    return Wire.avp(456, Wire.join(avps));
  }

  private static byte[] granted(int units) {
    return Wire.avp(431, Wire.avp(417, Wire.join(Wire.int32(0), Wire.int32(units))));
  }

  private Credit debit(int number) {
    return charging.debit(Events.delivery(number)).toCompletableFuture().join();
  }

  private static List<String> describe(TestPeer peer) {
    return peer.requests().stream()
        .map(
            request ->
                (request.number(436) == 0 ? "debit " : "refund ")
                    + request.text(263).substring("ls.example.com;".length())
                    + (request.isPossibleDuplicate() ? " again" : ""))
        .toList();
  }

  private void awaitRecords(String outcome, int count) {
    await(
        outcome,
        () -> meters.counter("locsip.credit.records", "outcome", outcome).count() == count);
  }

  private void startOpen(TestPeer... systems) throws IOException {
    start(systems);
    await("the peers", () -> peers.stream().allMatch(Peer::isOpen));
  }

  private void start(TestPeer... systems) throws IOException {
    meters = new SimpleMeterRegistry();
    diameter =
        new Diameter(
            new DiameterOrigin("ls.example.com", "example.com", timeout, PAUSE),
            TestPeer.NO_TLS,
            meters);
    peers =
        diameter.peers(
            DiameterApplication.RO,
            "example.com",
            Stream.of(systems).map(TestPeer::address).toList());
    OnlineCharging.Ro ro = new OnlineCharging.Ro(peers, allowWhenDown, timeout, PAUSE, 1 << 20);
    charging = new OnlineCharging(ro, "example.com", folder, Clock.systemUTC(), meters);
    diameter.start();
  }

  private void stop() throws IOException {
    charging.close();
    diameter.close();
  }
}
