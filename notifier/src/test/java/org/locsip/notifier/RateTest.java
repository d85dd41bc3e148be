package org.locsip.notifier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.locsip.notifier.Documents.fence;
import static org.locsip.notifier.Documents.trigger;

import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.notifier.dialog.NotifyResponse;
import org.locsip.notifier.model.OperatorPolicy;

/** LOCSIP 5.2.1.6 and RFC 6446. */
class RateTest {
  private final World world = new World();

  @ParameterizedTest
  @CsvSource({
    "min-interval=10;max-interval=60, ;min-interval=10;max-interval=60",
    "min-interval=10;max-interval=5, ;min-interval=10;max-interval=10",
    "min-interval=0, ;min-interval=0",
    "max-rate=0.3;min-rate=0.0000000007, ;max-rate=0.3;min-rate=0.0000000007",
    "max-rate=0.5;min-rate=2;adaptive-min-rate=3, ;max-rate=0.5;min-rate=0.5;adaptive-min-rate=0.5",
    "min-rate=2;adaptive-min-rate=1, ;adaptive-min-rate=1",
    "max-rate=0.0000001, ;max-rate=0.001",
    "min-rate=99, ;min-rate=10",
    "min-interval=4;max-rate=1, ;min-interval=4;max-rate=0.25",
  })
  void agreedRatesAreEchoedAsSpelled(String asked, String echoed) {
    assertThat(world.bob().expires(1_000).at(asked).start().last().state())
        .isEqualTo("active;expires=1000" + echoed);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "max-rate=0",
        "min-rate=0.0",
        "max-interval=0",
        "max-rate=1e1",
        "min-interval=-1",
        "adaptive-min-rate=100"
      })
  void aBadRateIsNamed(String parameter) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Subscriber.rates(parameter))
        .withMessageStartingWith(parameter.split("=")[0]);
  }

  @Test
  void aTriggerDuringTheHoldIsRememberedAndTheLatestStateGoesOut() {
    world.walk(0);
    Subscriber bob = world.bob().with(trigger(fence(1, ""))).at("min-interval=10").start();
    world.walk(1, 2, 3);
    world.pass(6.999);
    assertThat(bob.news()).isEmpty();
    world.pass(100);
    assertThat(bob.news()).containsExactly("3.0 enter+exit;1=outside");
  }

  @Test
  void aSubscribeAndTheEndAreNeverHeld() {
    Subscriber bob = world.bob().expires(20).at("min-interval=20").start();
    world.walk(1);
    bob.refresh();
    assertThat(bob.news()).containsExactly("1.0 update+subscribe");
    world.walk(2);
    bob.expires(0).refresh();
    assertThat(bob.news()).containsExactly("2.0 update+end");
  }

  @Test
  void equalIntervalsGivePeriodicNotifiesThatIgnoreTheFilter() {
    world.walk(0);
    Subscriber bob =
        world.bob().with(trigger(fence(1, ""))).at("min-interval=5;max-interval=5").start();
    world.walk(2, 3);
    world.pass(14);
    assertThat(bob.news()).hasSize(3).containsOnly("3.0 periodic;1=outside");
    assertThat(gaps(bob)).containsOnly(5_000L);
  }

  @Test
  void anAdaptiveRateWaitsLongerAfterABurstAndThenRecovers() {
    Subscriber bob = world.bob().at("adaptive-min-rate=0.1").start();
    world.pass(20);
    assertThat(gaps(bob)).containsExactly(10_000L, 10_000L);
    world.walk(1, 2, 3, 4, 5, 6, 7, 8, 9, 10);
    world.pass(1_000);
    List<Long> gaps = gaps(bob);
    assertThat(gaps.get(12)).isBetween(18_000L, 20_000L);
    assertThat(gaps.get(gaps.size() - 1)).isBetween(10_000L, 10_010L);
  }

  @ParameterizedTest
  @CsvSource({
    "adaptive-min-rate=10, 1000, 1000",
    "min-rate=10, 1000, 1000",
    "adaptive-min-rate=3, 300, 310",
    "min-rate=3, 300, 315",
    "min-rate=2, 200, 207",
    "max-interval=1, 100, 102",
  })
  void lateTimersDoNotLowerTheMinimumRate(String rate, int least, int most) {
    Random random = new Random(6446);
    world.scheduler.lateness = () -> Duration.ofNanos(random.nextInt(20_000_000));
    Subscriber single = world.bob().at(rate).start();
    Subscriber list = world.bob().toList(World.ALICE).at(rate).start();
    world.pass(100.02);
    assertThat(single.news()).hasSizeBetween(least, most);
    assertThat(list.news()).hasSizeBetween(least, most);
  }

  @Test
  void makingUpForLateTimersBreaksNoMaximumRateAndCausesNoBurst() {
    world.scheduler.lateness = () -> Duration.ofMillis(15);
    Subscriber capped = world.bob().at("min-rate=2;max-rate=2").start();
    Subscriber list = world.bob().toList(World.ALICE).at("min-rate=2;max-rate=2").start();
    Subscriber stalled = world.bob().at("min-rate=2").start();
    world.pass(5);
    world.scheduler.jump(Duration.ofSeconds(60));
    world.pass(5);
    assertThat(gaps(capped)).hasSizeGreaterThan(15).allMatch(gap -> gap >= 500);
    assertThat(gaps(list)).hasSizeGreaterThan(15).allMatch(gap -> gap >= 500);
    assertThat(gaps(stalled)).hasSizeGreaterThan(15).allMatch(gap -> gap >= 300);
  }

  @Test
  void theAnswerToANotifyChangesTheRates() {
    Subscriber bob = world.bob().at("min-interval=3600").slow().start();
    bob.answer(NotifyResponse.OK);
    world.walk(1);
    assertThat(bob.news()).isEmpty();
    bob.refresh();
    bob.answer(new NotifyResponse(200, null, Subscriber.rates("max-rate=0.5")));
    world.walk(2, 3);
    assertThat(bob.news()).containsExactly("1.0 update+subscribe", "2.0 update");
    assertThat(bob.last().state()).endsWith("3598;max-rate=0.5");
  }

  @Test
  void theOperatorsMaximumHoldsForEveryone() {
    World capped = new World(new OperatorPolicy(false, Set.of(), Set.of(), 9, 9, 0.25, false));
    Subscriber plain = capped.bob().start();
    Subscriber eager = capped.bob().at("min-interval=1;max-interval=2").start();
    assertThat(plain.last().state()).endsWith(";max-rate=0.25");
    assertThat(eager.last().state()).endsWith(";min-interval=4;max-interval=4");
    capped.walk(1, 2, 3, 4, 5, 6, 7, 8);
    assertThat(gaps(plain)).containsExactly(4_000L, 4_000L);
  }

  record Step(int millis, int latitude, boolean answers) {}

  @Provide
  Arbitrary<List<Step>> steps() {
    return Combinators.combine(
            Arbitraries.integers().between(0, 4_000),
            Arbitraries.integers().between(0, 3),
            Arbitraries.of(true, false))
        .as(Step::new)
        .list()
        .ofMinSize(1)
        .ofMaxSize(60);
  }

  @Property(seed = "6446", tries = 300)
  void noSequenceOfFixesBreaksTheLimitOrLosesTheFinalState(
      @ForAll("steps") List<Step> steps,
      @ForAll @IntRange(max = 5) int hold,
      @ForAll boolean fenced) {
    World fresh = new World();
    Subscriber bob = fresh.bob().at("min-interval=" + hold).slow();
    bob.with(fenced ? trigger(fence(1, "")) : null).start();
    for (Step step : steps) {
      fresh.pass(step.millis() / 1e3);
      fresh.move(World.ALICE, fresh.fix(step.latitude()));
      if (step.answers()) {
        bob.answer(NotifyResponse.OK);
      }
    }
    bob.catchUp();
    fresh.pass(10);

    assertThat(gaps(bob)).isNotEmpty().allMatch(gap -> gap >= hold * 1_000L);
    int end = steps.get(steps.size() - 1).latitude();
    if (fenced) {
      assertThat(bob.last().reason()).endsWith(end == 1 ? "=inside" : "=outside");
    } else {
      assertThat(bob.lastReceived().toString()).startsWith(end + ".0 ");
    }
  }

  private static List<Long> gaps(Subscriber subscriber) {
    List<Subscriber.Received> all = subscriber.received;
    return IntStream.range(1, all.size())
        .mapToObj(i -> Duration.between(all.get(i - 1).time(), all.get(i).time()).toMillis())
        .toList();
  }

  @Test
  void aFixThatTheQosDiscardsDoesNotEmptyAHeldCrossing() {
    String close = "<maxUncertainty><horizontal>60</horizontal></maxUncertainty>";
    world.walk(0);
    Subscriber bob =
        world
            .bob()
            .with(Documents.trigger(Documents.fence(1, "")))
            .with(Documents.qos("assured", close))
            .at("min-interval=10")
            .start();

    world.walk(1);
    world.move(World.ALICE, world.fix(1, 5_000));
    world.pass(9);

    assertThat(bob.news()).containsExactly("1.0 enter;1=inside");
  }
}
