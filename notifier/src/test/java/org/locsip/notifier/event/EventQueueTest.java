package org.locsip.notifier.event;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.locsip.notifier.model.Coalescing;

class EventQueueTest {
  /** A numbered state, and the numbers of the triggers that it reports. */
  private record Event(int state, List<Integer> triggers) implements Coalescing<Event> {
    @Override
    public boolean isTriggered() {
      return !triggers.isEmpty();
    }

    @Override
    public Event replacing(Event earlier) {
      return new Event(state, Stream.concat(earlier.triggers.stream(), triggers.stream()).toList());
    }
  }

  private final EventQueue<Event> queue = new EventQueue<>();

  private static Event update(int state) {
    return new Event(state, List.of());
  }

  private static Event crossing(int state) {
    return new Event(state, List.of(state));
  }

  @Test
  void crossingsWaitInOrderAndUpdatesGiveWay() {
    Stream.of(update(1), crossing(2), crossing(3), update(4), update(5))
        .forEach(it -> queue.offer(it, 16));
    assertThat(queue.drain()).containsExactly(crossing(2), crossing(3), update(5));
  }

  @Test
  void aCrossingThatComesBackGoesFirstAndAnUpdateGivesWay() {
    queue.offer(crossing(3), 16);
    queue.putBack(crossing(2), 16);
    queue.putBack(update(1), 16);
    assertThat(queue.drain()).containsExactly(crossing(2), crossing(3));
  }

  @Property(seed = "6665", tries = 200)
  void withinAnyLimitNoTriggerIsLostOrReorderedAndTheLatestStateIsLast(
      @ForAll @Size(min = 1, max = 30) List<Boolean> triggered,
      @ForAll @IntRange(min = 1, max = 5) int limit) {
    EventQueue<Event> bounded = new EventQueue<>();
    List<Integer> fired = new ArrayList<>();
    for (int i = 0; i < triggered.size(); i++) {
      Event event = triggered.get(i) ? crossing(i) : update(i);
      fired.addAll(event.triggers());
      bounded.offer(event, limit);
    }
    List<Event> waiting = bounded.drain();
    assertThat(waiting).hasSizeBetween(1, limit);
    assertThat(waiting.stream().flatMap(it -> it.triggers().stream()))
        .containsExactlyElementsOf(fired);
    assertThat(waiting.get(waiting.size() - 1).state()).isEqualTo(triggered.size() - 1);
  }
}
