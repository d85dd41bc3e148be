package org.locsip.notifier.event;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.locsip.notifier.model.Coalescing;
import org.locsip.notifier.model.EventPage;
import org.locsip.notifier.model.QueueState;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.runtime.RetryingStore;

/**
 * Keeps the older events of a long queue in {@link EventPage}s, so that its owner's record stays
 * small, and an absent watcher does not make each write larger than the last.
 *
 * <p>The owner's record names a page only once that is stored, and a page is removed only once the
 * record no longer names it. So a crash at any moment leaves each event in one or the other.
 */
public final class EventPages<E extends Coalescing<E>> {

  public static final int SIZE = 16;

  /** What the owner's record holds: the ids of the pages, and the states that follow them. */
  public record Split<E>(List<Long> pages, List<E> rest) {}

  /** A queue changes only at its ends, so a page holds for as long as its last event waits. */
  private record Page<E>(long id, E lastEvent, CompletableFuture<Void> write) {}

  private final RetryingStore store;
  private final Stored.Key owner;
  private final List<Page<E>> pages = new ArrayList<>();

  /** The ids of the pages that are of no more use, but that the stored record may still name. */
  private final List<Long> obsolete = new ArrayList<>();

  public EventPages(RetryingStore store, Stored.Key owner) {
    this.store = store;
    this.owner = owner;
  }

  /** For a write of the owner's record. It starts to store any page that has become full. */
  public Split<E> split(List<E> states, BiFunction<Long, List<E>, EventPage> newPage) {
    int paged = 0;
    List<Long> stored = new ArrayList<>();
    int inStored = 0;
    for (Page<E> page : List.copyOf(pages)) {
      int end = endOf(page, states, paged);
      if (end == paged || page.write().isCompletedExceptionally()) {
        pages.remove(page);
        obsolete.add(page.id());
        continue;
      }
      if (inStored == paged && page.write().isDone()) {
        stored.add(page.id());
        inStored = end;
      }
      paged = end;
    }
    // The last state stays out, as it may be an update.
    for (; paged + SIZE < states.size(); paged += SIZE) {
      List<E> events = states.subList(paged, paged + SIZE);
      long id = ThreadLocalRandom.current().nextLong();
      CompletableFuture<Void> write =
          store.saveOnce(newPage.apply(id, events)).toCompletableFuture();
      pages.add(new Page<>(id, events.get(SIZE - 1), write));
    }
    return new Split<>(stored, states.subList(inStored, states.size()));
  }

  /** The index after the page's last event, or {@code from} if the page does not start there. */
  private int endOf(Page<E> page, List<E> states, int from) {
    for (int i = from; i < Math.min(from + SIZE, states.size()); i++) {
      if (states.get(i).number() == page.lastEvent().number()) {
        return states.get(i).equals(page.lastEvent()) ? i + 1 : from;
      }
    }
    return from;
  }

  /** The events must be written anew, as their stored form has changed. */
  public void invalidate() {
    pages.forEach(page -> obsolete.add(page.id()));
    pages.clear();
  }

  /** To be run once the record of the last {@link #split} is stored. */
  public Runnable cleanUp() {
    List<Long> unnamed = List.copyOf(obsolete);
    return () -> {
      for (Long id : unnamed) {
        if (obsolete.remove(id)) {
          var unused = store.remove(EventPage.keyOf(owner, id));
        }
      }
    };
  }

  /** The owner has ended. */
  public void removeAll() {
    invalidate();
    cleanUp().run();
  }

  /**
   * Returns the events that still wait in the pages that the record names. Those pages are taken
   * out of {@code found}, so that the caller can remove the rest. A missing one shows as a gap.
   */
  public List<E> restore(
      QueueState state, Map<Stored.Key, EventPage> found, Function<EventPage, List<E>> read) {
    List<E> all = new ArrayList<>();
    for (long id : state.pages()) {
      EventPage page = found.remove(EventPage.keyOf(owner, id));
      if (page != null) {
        List<E> events = read.apply(page);
        events.stream().filter(event -> event.number() >= state.first()).forEach(all::add);
        pages.add(
            new Page<>(id, events.get(events.size() - 1), CompletableFuture.completedFuture(null)));
      }
    }
    return all;
  }

  /** The pages among a shard's records that are of that kind, by their keys. */
  public static Map<Stored.Key, EventPage> among(
      List<Stored> records, Class<? extends EventPage> kind) {
    return records.stream()
        .filter(kind::isInstance)
        .collect(Collectors.toConcurrentMap(Stored::key, EventPage.class::cast));
  }
}
