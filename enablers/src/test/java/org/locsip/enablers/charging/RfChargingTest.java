package org.locsip.enablers.charging;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.enablers.diameter.TestPeer.await;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.enablers.diameter.Diameter;
import org.locsip.enablers.diameter.DiameterApplication;
import org.locsip.enablers.diameter.DiameterOrigin;
import org.locsip.enablers.diameter.Peer;
import org.locsip.enablers.diameter.TestPeer;
import org.locsip.enablers.diameter.Wire;

/** Records on their way to a charging function on loopback. */
class RfChargingTest {
  private static final Duration PAUSE = Duration.ofMillis(20);

  private final TestPeer function = new TestPeer();
  private final TestPeer backup = new TestPeer();

  @TempDir private Path folder;
  private volatile Instant now = Events.TIME;
  private Clock clock = Clock.systemUTC();
  private Duration timeout = Duration.ofSeconds(30);
  private long spoolBytes = 1 << 30;
  private int window = 32;
  private MeterRegistry meters;
  private Diameter diameter;
  private List<Peer> peers;
  private Charging charging;

  @AfterEach
  void close() throws IOException {
    function.close();
    backup.close();
    stop();
  }

  @Test
  void recordsWaitThroughARestartAndThenAllArriveInOrderOnce() throws IOException {
    function.close();
    spoolBytes = 1 << 20;
    start(function);
    charge(0, 1500);
    stop();
    start(function);
    charge(1500, 2000);
    await("the spool", () -> gauge("spool.records") == 2000);

    function.reopen();
    awaitAccepted(2000);
    stop();
    start(function);
    charge(2000, 2001);
    awaitAccepted(1);

    assertThat(numbers(function)).isEqualTo(range(0, 2001));
    assertThat(function.requests()).noneMatch(Wire::isPossibleDuplicate);
    assertThat(function.requests()).extracting(r -> r.text(263)).doesNotHaveDuplicates();
    assertThat(function.requests()).extracting(Wire::endToEnd).doesNotHaveDuplicates();
    assertThat(Events.lines(folder.resolve("spool"))).hasSize(1);
  }

  @Test
  void aRecordThatAnOutboxRepeatsIsInTheSpoolWhenConfirmedAndIsMarked() throws IOException {
    function.close();
    start(function);
    charging.write(Events.delivery(7)).toCompletableFuture().join();
    charging.write(Events.delivery(7).asPossibleDuplicate()).toCompletableFuture().join();
    assertThat(Events.lines(folder.resolve("spool")))
        .map(line -> line.contains("\"possibleDuplicate\":true"))
        .containsExactly(false, true);
    function.reopen();
    awaitAccepted(2);

    assertThat(function.requests())
        .extracting(Wire::isPossibleDuplicate)
        .containsExactly(false, true);
    assertThat(function.requests())
        .extracting(r -> r.text(263))
        .containsOnly("ls.example.com;record-7");
  }

  @Test
  void refusedRecordsAreSentAgainOnceTheirFileIsRenamed() throws IOException {
    function.answer(request -> request.answer(Wire.result(5012)));
    start(function);
    charge(0, 3);
    await(
        "the refusals",
        () -> meters.counter("locsip.charging.records", "outcome", "refused").count() == 3);
    function.answer(TestPeer.SUCCESS);
    Path refused = Events.files(folder).get(0);
    Files.writeString(refused, "damaged\n", StandardOpenOption.APPEND);
    Path resend = Files.move(refused, folder.resolve("resend-1.jsonl"));
    awaitAccepted(3);
    await("the file to go", () -> Files.notExists(resend));
    await(
        "the damaged line",
        () -> meters.counter("locsip.charging.records", "outcome", "refused").count() == 4);

    assertThat(numbers(function)).containsExactly(0, 1, 2, 0, 1, 2);
    assertThat(function.requests().get(3).text(263))
        .isEqualTo(function.requests().get(0).text(263));
    assertThat(Events.lines(folder)).containsExactly("{\"unreadable\":\"damaged\"}");
  }

  @Test
  void aTemporarilyRefusedRecordHoldsTheRestBackAndIsNoDuplicate() throws IOException {
    AtomicInteger attempts = new AtomicInteger();
    int[] results = {3004, 4002, 3002, 2001};
    function.answer(r -> r.answer(Wire.result(results[Math.min(attempts.getAndIncrement(), 3)])));
    start(function);
    charge(0, 4);
    awaitAccepted(4);

    assertThat(numbers(function)).containsExactly(0, 0, 0, 0, 1, 2, 3);
    assertThat(function.requests()).noneMatch(Wire::isPossibleDuplicate);
  }

  @Test
  void withAWindowOfOneNoRecordEverOvertakes() throws IOException {
    window = 1;
    AtomicInteger attempts = new AtomicInteger();
    function.answer(r -> r.answer(Wire.result(attempts.incrementAndGet() == 9 ? 3004 : 2001)));
    start(function);
    charge(0, 20);
    awaitAccepted(20);

    assertThat(numbers(function)).hasSize(21).isSorted();
  }

  @Test
  void inAWiderWindowOnlyTheRefusedRecordIsSentAgain() throws IOException {
    AtomicInteger attempts = new AtomicInteger();
    function.answer(r -> r.answer(Wire.result(attempts.incrementAndGet() == 9 ? 3004 : 2001)));
    start(function);
    charge(0, 100);
    awaitAccepted(100);

    assertThat(numbers(function)).hasSize(101).containsSubsequence(8, 8, 41);
    assertThat(numbers(function).stream().distinct().toList()).isEqualTo(range(0, 100));
  }

  @Test
  void whatTheFirstLeftUnansweredGoesToTheBackupAsAPossibleDuplicate() throws IOException {
    timeout = Duration.ofSeconds(2);
    clock = ((InstantSource) () -> now).withZone(ZoneOffset.UTC);
    function.answer(TestPeer.SILENCE);
    start(function, backup);
    await("both", () -> peers.stream().allMatch(Peer::isOpen));
    charge(0, 3);
    awaitAccepted(3);

    assertThat(numbers(backup)).containsExactly(0, 1, 2);
    assertThat(backup.requests())
        .extracting(Wire::isPossibleDuplicate)
        .containsExactly(true, false, false);
    Wire first = function.requests().get(0);
    assertThat(first.isPossibleDuplicate()).isFalse();
    assertThat(backup.requests().get(0).text(263)).isEqualTo(first.text(263));
    assertThat(backup.requests().get(0).endToEnd()).isEqualTo(first.endToEnd());

    function.answer(TestPeer.SUCCESS);
    now = now.plusSeconds(1);
    await(
        "the return to the first",
        () -> {
          charge(3, 4);
          return numbers(function).contains(3);
        });
  }

  @Test
  void aMalformedAnswerAcknowledgesNothing() throws IOException {
    AtomicInteger attempts = new AtomicInteger();
    function.answer(
        request ->
            switch (attempts.getAndIncrement()) {
              case 0 -> "200 OK\r\n".getBytes(UTF_8);
              case 1 -> request.answer();
              default -> TestPeer.SUCCESS.apply(request);
            });
    start(function);
    charge(0, 2);
    awaitAccepted(2);

    assertThat(numbers(function)).containsExactly(0, 0, 0, 1);
    assertThat(function.requests())
        .extracting(Wire::isPossibleDuplicate)
        .containsExactly(false, true, true, false);
  }

  @Test
  void aPermanentlyRefusedRecordIsKeptAndBlocksNothing() throws IOException {
    function.answer(request -> request.answer(Wire.result(number(request) == 1 ? 5004 : 2001)));
    start(function);
    charge(0, 3);
    awaitAccepted(2);

    assertThat(numbers(function)).containsExactly(0, 1, 2);
    assertThat(count("refused")).isOne();
    assertThat(Events.lines(folder))
        .singleElement()
        .asString()
        .contains("\"callId\":\"1\"", "\"result\":5004");
  }

  @Test
  void aDamagedSpoolLosesOnlyTheDamagedLines() throws IOException {
    function.close();
    start(function);
    charge(0, 3);
    stop();
    Path file = Events.files(folder.resolve("spool")).get(0);
    byte[] bytes = Files.readAllBytes(file);
    bytes[0] = (byte) 0xff;
    Files.write(file, Arrays.copyOf(bytes, bytes.length - 20));
    Files.writeString(folder.resolve("spool/progress"), "?");

    function.reopen();
    start(function);
    charge(3, 4);
    awaitAccepted(2);

    assertThat(numbers(function)).containsExactly(1, 3);
    assertThat(function.requests())
        .extracting(Wire::isPossibleDuplicate)
        .containsExactly(true, false);
    assertThat(Events.lines(folder)).hasSize(2).allMatch(line -> line.contains("unreadable"));
  }

  @Test
  void aMissingSpoolFileBlocksNothing() throws IOException {
    function.close();
    for (int number = 0; number < 3; number++) {
      start(function);
      charge(number, number + 1);
      stop();
    }
    Files.delete(Events.files(folder.resolve("spool")).get(1));

    function.reopen();
    start(function);
    awaitAccepted(2);

    assertThat(numbers(function)).containsExactly(0, 2);
  }

  @Test
  void atItsBoundTheSpoolStopsGrowingAndTheRestWaitInMemory() throws IOException {
    function.close();
    spoolBytes = 100_000;
    start(function);
    charge(0, 2000);
    await("the bound", () -> gauge("spool.bytes") >= spoolBytes);
    assertThat(gauge("unwritten")).isGreaterThan(1000);
    assertThat(gauge("spool.bytes")).isLessThan(2 * spoolBytes);

    function.reopen();
    awaitAccepted(2000);
    assertThat(numbers(function)).isEqualTo(range(0, 2000));
    assertThat(count("lost")).isZero();
  }

  private void start(TestPeer... functions) throws IOException {
    meters = new SimpleMeterRegistry();
    diameter =
        new Diameter(
            new DiameterOrigin("ls.example.com", "example.com", timeout, PAUSE),
            TestPeer.NO_TLS,
            meters);
    peers =
        diameter.peers(
            DiameterApplication.RF,
            "example.com",
            Arrays.stream(functions).map(TestPeer::address).toList());
    Charging.Rf rf = new Charging.Rf(peers, window, PAUSE, spoolBytes);
    charging = Charging.overRf(rf, "example.com", folder, clock, meters);
    diameter.start();
  }

  private void stop() throws IOException {
    charging.close();
    diameter.close();
  }

  private void charge(int from, int to) {
    range(from, to).stream().map(Events::delivery).forEach(charging::write);
  }

  private void awaitAccepted(int count) {
    await(count + " accepted", () -> count("accepted") >= count && gauge("spool.records") == 0);
  }

  private double count(String outcome) {
    return meters.get("locsip.charging.records").tag("outcome", outcome).counter().count();
  }

  private double gauge(String name) {
    return meters.get("locsip.charging." + name).gauge().value();
  }

  private static List<Integer> range(int from, int to) {
    return IntStream.range(from, to).boxed().toList();
  }

  private static List<Integer> numbers(TestPeer peer) {
    return peer.requests().stream().map(RfChargingTest::number).toList();
  }

  private static int number(Wire request) {
    return Integer.parseInt(request.text(873, 876, 830));
  }
}
