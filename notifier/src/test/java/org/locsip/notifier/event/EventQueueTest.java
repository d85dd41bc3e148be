package org.locsip.notifier.event;

import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.locsip.notifier.model.Coalescing;
import org.locsip.notifier.model.Delivery;

class EventQueueTest {

  /** A state, and the states whose triggers it reports. */
  private record State(int state, List<Integer> triggers, long number)
      implements Coalescing<State> {
    @Override
    public boolean isTriggered() {
      return !triggers.isEmpty();
    }

    @Override
    public State numbered(long next) {
      return new State(state, triggers, next);
    }

    @Override
    public State replacing(State earlier) {
      return new State(
          state, Stream.concat(earlier.triggers.stream(), triggers.stream()).toList(), 0);
    }

    @Override
    public int bytes() {
      return 100;
    }
  }

  private final SimpleMeterRegistry meters = new SimpleMeterRegistry();
  private final EventBudget budget = new EventBudget(20, 3_000, meters);
  private final EventQueue<State> queue = new EventQueue<>(budget);

  private static State update(int state) {
    return new State(state, List.of(), 0);
  }

  private static State crossing(int state) {
    return new State(state, List.of(state), 0);
  }

  @Test
  void crossingsAreNumberedAndWaitInOrderAndUpdatesGiveWay() {
    Stream.of(update(1), crossing(2), crossing(3), update(4), update(5))
        .forEach(it -> queue.offer(it, false));
    assertThat(queue.stream())
        .containsExactly(crossing(2).numbered(1), crossing(3).numbered(2), update(5));
  }

  @Test
  void aCrossingThatComesBackGoesFirstAndAnUpdateGivesWay() {
    queue.offer(update(1), false);
    queue.take();
    queue.offer(crossing(2), false);
    queue.settle(Delivery.DEFERRED, false);
    queue.take();
    queue.offer(crossing(3), false);
    queue.settle(Delivery.DEFERRED, false);
    assertThat(queue.stream()).containsExactly(crossing(2).numbered(1), crossing(3).numbered(2));
  }

  @Test
  void pastTheLimitTheOldestGoAndCountAsAGap() {
    IntStream.range(0, 23).forEach(i -> queue.offer(crossing(i), false));
    State first = queue.take();
    assertThat(first).isEqualTo(crossing(3).numbered(4));
    assertThat(queue.gapBefore(first)).isEqualTo(3);
    assertThat(meters.get("locsip.events.lost").counter().count()).isEqualTo(3);
    queue.settle(Delivery.DELIVERED, false);
    assertThat(queue.gapBefore(queue.take())).isZero();
  }

  @Test
  void overTheNodesBudgetLongQueuesShrinkAndAShortOneLosesNothing() {
    EventQueue<State> other = new EventQueue<>(budget);
    EventQueue<State> present = new EventQueue<>(budget);
    for (int i = 0; i < 100; i++) {
      queue.offer(crossing(i), false);
      other.offer(crossing(i), false);
    }
    assertThat(meters.get("locsip.events.waiting").gauge().value()).isBetween(28.0, 30.0);
    IntStream.range(0, 4).forEach(i -> present.offer(crossing(i), false));
    assertThat(present.stream()).hasSize(4);
    Stream.of(queue, other, present).forEach(EventQueue::close);
    assertThat(meters.get("locsip.events.waiting").gauge().value()).isZero();
  }

  @Test
  void whatIsWithdrawnBeforeItHasLeftLeavesNoTraceInTheNumbers() {
    IntStream.range(0, 3).forEach(i -> queue.offer(crossing(i), false));
    queue.commitNext();
    queue.withdrawFrom(it -> it.state() == 1);
    queue.offer(crossing(9), false);
    assertThat(queue.stream()).containsExactly(crossing(0).numbered(1), crossing(9).numbered(2));
  }

  /** The watcher drops repeats by number, as the library does. */
  @Property(seed = "6665", tries = 300)
  void throughFailuresMergesAndCrashesEachTriggerIsTakenOnceAndInOrder(@ForAll long seed) {
    Random random = new Random(seed);
    EventBudget ample = new EventBudget(1_000, Long.MAX_VALUE, new SimpleMeterRegistry());
    EventQueue<State> live = new EventQueue<>(ample);
    List<Integer> fired = new ArrayList<>();
    List<Integer> taken = new ArrayList<>();
    Map<Long, List<Integer>> byNumber = new HashMap<>();
    List<State> storedStates = List.of();
    var stored = live.state(storedStates, List.of());

    for (int step = 0; step < 60 || !live.isEmpty(); step++) {
      boolean latestOnly = random.nextBoolean();
      int action = step < 60 ? random.nextInt(6) : 5;
      boolean stores = action < 2;
      if (action < 2) {
        State next = action == 0 ? update(step) : crossing(step);
        fired.addAll(next.triggers());
        live.offer(next, latestOnly);
      } else if (action > 2) {
        stores = live.commitNext();
      }
      if (stores) {
        storedStates = live.unanswered(true);
        stored = live.state(storedStates, List.of());
      }
      if (action == 2) {
        live = new EventQueue<>(ample);
        live.restore(stored, storedStates);
      } else if (action > 2 && !live.isEmpty()) {
        State sent = live.take();
        assertThat(live.gapBefore(sent)).isZero();
        if (action > 3 && sent.number() > 0) {
          if (byNumber.putIfAbsent(sent.number(), sent.triggers()) == null) {
            taken.addAll(sent.triggers());
          }
          assertThat(sent.triggers()).isEqualTo(byNumber.get(sent.number()));
        }
        live.settle(
            List.of(Delivery.SEND_AGAIN, Delivery.UNCERTAIN, Delivery.DELIVERED).get(action - 3),
            latestOnly);
      }
    }
    assertThat(taken).isEqualTo(fired);
  }
}
