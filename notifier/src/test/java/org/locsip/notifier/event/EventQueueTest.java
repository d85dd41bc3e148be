package org.locsip.notifier.event;

import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.locsip.notifier.ManualScheduler;
import org.locsip.notifier.MemoryRecords;
import org.locsip.notifier.model.Coalescing;
import org.locsip.notifier.model.Delivery;
import org.locsip.notifier.model.Instance;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.StoredEvent;
import org.locsip.notifier.runtime.RetryingStore;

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

  /** To update, cross, crash, and send with three outcomes. Crossings outrun deliveries. */
  private static final int[] ACTIONS = {0, 1, 1, 1, 2, 3, 4, 5};

  private static final Stored.Key OWNER = new Stored.Key(new ShardKey("home"), "queue");

  /** A state is kept as the text of an instance's tag. */
  private static final StoredEvents.Form<State> FORM =
      new StoredEvents.Form<>() {
        @Override
        public StoredEvent write(Stored.Key owner, long slot, State event) {
          String text =
              event.state
                  + " "
                  + event.number
                  + event.triggers.stream().map(it -> " " + it).collect(Collectors.joining());
          return new StoredEvent.Remote(owner, slot, Instance.active(text, null, List.of(), false));
        }

        @Override
        public State read(StoredEvent record, boolean current) {
          List<Integer> fields =
              Stream.of(((StoredEvent.Remote) record).event().tag().split(" "))
                  .map(Integer::valueOf)
                  .toList();
          return new State(fields.get(0), fields.subList(2, fields.size()), fields.get(1));
        }
      };

  private final SimpleMeterRegistry meters = new SimpleMeterRegistry();
  private final EventBudget budget = new EventBudget(20, 1_000, 3_000, meters);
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
    IntStream.range(0, 2).forEach(i -> present.offer(crossing(i), false));
    assertThat(present.stream()).hasSize(2);
    Stream.of(queue, other, present).forEach(EventQueue::close);
    assertThat(meters.get("locsip.events.waiting").gauge().value()).isZero();
  }

  @Test
  void whatIsWithdrawnBeforeItHasLeftLeavesNoTraceInTheNumbers() {
    IntStream.range(0, 3).forEach(i -> queue.offer(crossing(i), false));
    queue.commitNext();
    queue.withdrawFrom(it -> it.state() >= 1, false, Runnable::run, () -> {});
    queue.offer(crossing(9), false);
    assertThat(queue.stream()).containsExactly(crossing(0).numbered(1), crossing(9).numbered(2));
  }

  /** The watcher drops repeats by number, as the library does. */
  @Property(seed = "6665", tries = 300)
  void throughFailuresMergesAndCrashesEachTriggerIsTakenOnceAndInOrder(@ForAll long seed) {
    Random random = new Random(seed);
    EventBudget ample =
        new EventBudget(1_000, 1_000_000, Long.MAX_VALUE, new SimpleMeterRegistry());
    EventQueue<State> live = new EventQueue<>(ample);
    List<Integer> fired = new ArrayList<>();
    List<Integer> taken = new ArrayList<>();
    Map<Long, List<Integer>> byNumber = new HashMap<>();
    ManualScheduler time = new ManualScheduler();
    MemoryRecords disk = new MemoryRecords();
    Supplier<StoredEvents<State>> middle =
        () -> new StoredEvents<>(new RetryingStore(disk, time), OWNER, FORM);
    EventQueue.Saved<State> saved = live.save(true, middle);
    boolean mayMerge = random.nextBoolean();

    for (int step = 0; step < 60 || !live.isEmpty(); step++) {
      // Merging would drop the middle, as a gap.
      boolean latestOnly = mayMerge && live.middleSize() == 0 && random.nextBoolean();
      live.loadNext(Runnable::run);
      int action = step < 60 ? ACTIONS[random.nextInt(ACTIONS.length)] : 5;
      boolean stores = action < 2;
      if (action < 2) {
        State next = action == 0 ? update(step) : crossing(step);
        fired.addAll(next.triggers());
        live.offer(next, latestOnly);
      } else if (action > 2) {
        stores = live.commitNext();
      }
      if (stores) {
        saved = live.save(true, middle);
        if (live.middle() != null) {
          live.middle().cleanUp().run();
        }
      }
      if (action == 2) {
        live = new EventQueue<>(ample);
        Set<Stored.Key> unclaimed = new HashSet<>(disk.records.keySet());
        live.restore(saved, middle, unclaimed);
        unclaimed.forEach(disk::remove);
      } else if (action > 2 && live.peek() != null) {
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
            latestOnly && live.middleSize() == 0);
      }
    }
    assertThat(taken).isEqualTo(fired);
  }
}
