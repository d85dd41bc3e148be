package org.locsip.notifier.inspect;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.inspect.NodeQuery.TracePosition;
import org.locsip.notifier.inspect.NodeQuery.Traced;
import org.locsip.notifier.inspect.TraceLine.Kind;
import org.locsip.policy.Watcher;

class TracerTest {
  private static final UserId ALICE = new UserId("sip:alice@example.com");
  private static final UserId NUMBER = new UserId("tel:+15550100");
  private static final UserId BOB = new UserId("sip:bob@example.com");

  private Instant now = Instant.EPOCH;
  private final Tracer tracer = new Tracer(() -> now);

  @Test
  void itFollowsBothUrisAsTargetAndAsWatcherAndNobodyElse() {
    read("one");
    assertThat(tracer.about(NUMBER, Watcher.of(BOB), null)).isNotNull();
    assertThat(tracer.about(BOB, Watcher.of(ALICE), null)).isNotNull();
    assertThat(tracer.about(BOB, Watcher.of(BOB), null)).isNull();
  }

  @Test
  void whileItIsOffNothingIsAllocated() {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    Watcher bob = Watcher.of(BOB);
    assertThat(tracer.about(ALICE, bob, "call")).isNull();
    long before = threads.getCurrentThreadAllocatedBytes();
    int scopes = 0;
    for (int i = 0; i < 10_000; i++) {
      scopes += tracer.about(ALICE, bob, "call") == null ? 0 : 1;
    }
    assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(10_000);
    assertThat(scopes).isZero();
  }

  @Test
  void itEndsOnceItsReaderHasGone() {
    read("one");
    now = now.plus(Tracer.LEASE).minusMillis(1);
    read("one");
    now = now.plusSeconds(1);
    tracer.expire();
    assertThat(tracer.isOn()).isTrue();
    now = now.plus(Tracer.LEASE);
    tracer.expire();
    assertThat(tracer.isOn()).isFalse();
  }

  @Test
  void aFullBufferCountsWhatItDropsAndALostAnswerLosesNothing() {
    TracePosition start = read("one").position();
    for (int i = 1; i <= TraceBuffer.CAPACITY + 7; i++) {
      tracer.about(ALICE, null, null).add(Kind.REQUEST, i + " " + "x".repeat(10_000));
    }
    Traced page = read("one", start);
    assertThat(page.dropped()).isEqualTo(7);
    assertThat(page.lines()).hasSize(TraceBuffer.CAPACITY);
    assertThat(page.lines().get(0).text()).startsWith("8 ").hasSizeLessThan(510);
    assertThat(read("one", start)).isEqualTo(page);
    assertThat(read("one", page.position()))
        .isEqualTo(new Traced(List.of(), page.position(), 0, List.of()));
  }

  @Test
  void onlySoManyRunAtOnce() {
    for (int i = 0; i < Tracer.MAX_TRACES; i++) {
      assertThat(read("trace " + i).position()).isNotNull();
    }
    assertThat(read("one more").position()).isNull();
    assertThat(read("trace 0").position()).isNotNull();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          400 | pos 48.2,16.37 is no position  | pos * is no position
          488 | the filter's fence 'Home' is x | the filter's fence *
          400 | the fence My Home: no radius   | the fence *: no radius
          401 | 10.0.0.7 is not trusted        | 10.0.0.7 is not trusted
          """)
  void aRefusalDoesNotQuoteTheSendersValues(int status, String cause, String shown) {
    TracePosition start = read("one").position();
    tracer.about(ALICE, null, null).answered("PUBLISH", status, cause);
    assertThat(read("one", start).lines().get(0).text())
        .isEqualTo("PUBLISH: " + status + ", " + shown);
  }

  private Traced read(String id, TracePosition... after) {
    NodeQuery.Trace trace = new NodeQuery.Trace(id, ALICE, false);
    return tracer.read(new NodeQuery.ReadTrace(trace, NUMBER, List.of(after)), List.of());
  }
}
