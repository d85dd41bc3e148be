package org.locsip.notifier.feed;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.FenceCrossing;
import org.locsip.loadcontrol.MemoryBudget;
import org.locsip.location.identity.UserId;
import org.locsip.location.memory.HeapBytes;
import org.locsip.notifier.feed.FeedSegment.Entry;
import org.locsip.notifier.model.Evidence;
import org.locsip.notifier.model.FeedEvent;
import org.locsip.notifier.model.FeedMessage;
import org.locsip.notifier.model.FeedSettings;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.model.Undelivered;
import org.locsip.notifier.runtime.RetryingStore;

/**
 * The events that a feed has taken from its members, until the application has acknowledged them.
 * They are on the heap and in the store, and there are about {@link #CAPACITY} at most. If the
 * caller {@linkplain #save saves} it before a numbered event leaves, no id is ever given twice.
 */
final class FeedLog {
  static final int CAPACITY = FeedMessage.MAX_PAGE;

  /** The slot of an id that stands for a gap from the start. */
  private static final long NO_SLOT = -1;

  /** The slot of each of {@link FeedLifecycle#own}, in their order. */
  private static final long OWN_SLOT = -2;

  private final String feed;
  private final FeedSettings.@Nullable Geofence geofence;
  private final RetryingStore store;
  private final MemoryBudget memory;
  private final int shard;

  /** By slot. A segment is kept whole until its last event goes. */
  private final NavigableMap<Long, FeedSegment> segments = new TreeMap<>();

  private final NavigableMap<Long, Entry> entries = new TreeMap<>();

  /** Each Target's last numbered event here. After a crash the Target may send it again. */
  private final Map<UserId, Entry> lastOf = new HashMap<>();

  // As in FeedCursor
  private long acknowledged;
  private final List<Long> numbered = new ArrayList<>();
  private final Set<Long> unnumbered = new LinkedHashSet<>();
  private final Set<String> unmatched = new HashSet<>();
  private boolean owesGap;
  private FeedLifecycle lifecycle = FeedLifecycle.NEW;

  private long nextSlot;

  /** The slot after the last event that is stored. Later ones are being written. */
  private long endSlot;

  private final Set<Stored.Key> emptied = new HashSet<>();
  private @Nullable FeedCursor saved;
  private CompletionStage<Void> lastWrite = CompletableFuture.completedFuture(null);

  FeedLog(FeedRecord record, RetryingStore store, MemoryBudget memory) {
    feed = record.id();
    geofence = record.settings().geofence();
    this.store = store;
    this.memory = memory;
    shard = Shards.of(new ShardKey(feed));
  }

  void restore(@Nullable FeedCursor cursor, List<FeedSegment> stored) {
    stored.stream()
        .sorted(Comparator.comparing(it -> it.entries().get(0).slot()))
        .forEach(this::add);
    if (cursor != null) {
      saved = cursor;
      acknowledged = cursor.acknowledged();
      numbered.addAll(cursor.numbered());
      unmatched.addAll(cursor.unmatched());
      owesGap = cursor.owesGap();
      lifecycle = cursor.lifecycle();
      Set<Long> gone = new HashSet<>(entries.headMap(cursor.nextSlot()).keySet());
      cursor.unnumbered().forEach(gone::remove);
      numbered.forEach(gone::remove);
      numbered.forEach(unnumbered::remove);
      gone.forEach(this::remove);
      endSlot = Math.max(endSlot, cursor.nextSlot());
    }
    nextSlot = endSlot;
  }

  // Adding

  /** How many more events it takes. One is always taken, or a full heap would stop the feed. */
  int room() {
    boolean isHeapFull = !entries.isEmpty() && memory.isAbove(100);
    return isHeapFull ? 0 : CAPACITY - entries.size();
  }

  boolean isRepeat(UserId target, Evidence evidence) {
    Entry last = lastOf.get(target);
    return last != null && evidence.repeats(last.evidence());
  }

  /** To be stored in a segment, and then {@linkplain #add added}. */
  Entry entry(Instant since, FeedEvent event, Evidence evidence) {
    return new Entry(nextSlot++, since, event, evidence);
  }

  void add(FeedSegment segment) {
    segments.put(segment.entries().get(0).slot(), segment);
    memory.add(shard, heapBytes(segment));
    for (Entry entry : segment.entries()) {
      entries.put(entry.slot(), entry);
      unnumbered.add(entry.slot());
      endSlot = entry.slot() + 1;
      if (entry.event().target() != null && entry.evidence().number() > 0) {
        lastOf.put(entry.event().target(), entry);
      }
    }
  }

  private static long heapBytes(FeedSegment segment) {
    return HeapBytes.sum(
        segment.entries(),
        entry ->
            400
                + HeapBytes.sum(entry.event().foundIn(), HeapBytes::of)
                + HeapBytes.sum(entry.evidence().views(), it -> 64 + HeapBytes.of(it.source())));
  }

  // Reading

  long acknowledged() {
    return acknowledged;
  }

  boolean isEmpty() {
    return !hasAfter(acknowledged);
  }

  @Nullable Undelivered undelivered(String cause) {
    return entries.isEmpty()
        ? null
        : new Undelivered(entries.size(), entries.firstEntry().getValue().since(), cause);
  }

  /** Whether the feed's last event waits. */
  boolean hasEnded() {
    return !entries.isEmpty()
        && entries.lastEntry().getValue().event().type() == FeedEvent.Type.ENDED;
  }

  FeedLifecycle lifecycle() {
    return lifecycle;
  }

  boolean hasAfter(long id) {
    return Math.max(id, acknowledged) < lastId()
        || ((owesGap || !unnumbered.isEmpty()) && numbered.size() < CAPACITY);
  }

  private long lastId() {
    return acknowledged + numbered.size();
  }

  /** The entries that a page after that id may hold, for their Targets to confirm. */
  List<Entry> candidates(long after, int limit) {
    return Stream.concat(numbered.stream().skip(indexAfter(after)), unnumbered.stream())
        .flatMap(slot -> Stream.ofNullable(entries.get(slot)))
        .limit(limit)
        .toList();
  }

  private int indexAfter(long id) {
    return (int) Math.min(numbered.size(), Math.max(0, id - acknowledged));
  }

  /**
   * The events after that id that their Targets still grant. Those that have no id yet get the
   * next. Those that are withheld are dropped.
   *
   * @param granted by slot, for each event whose Target has answered
   */
  List<FeedEvent> page(long after, int limit, Map<Long, Boolean> granted, Instant now) {
    numberUpTo(Math.min(CAPACITY, indexAfter(after) + limit), granted, now);
    List<FeedEvent> page = new ArrayList<>();
    for (int i = indexAfter(after); i < numbered.size() && page.size() < limit; i++) {
      Entry entry = entries.get(numbered.get(i));
      if (numbered.get(i) == OWN_SLOT) {
        page.add(lifecycle.own().get(ownBefore(i)).withId(acknowledged + i + 1));
      } else if (entry != null && !granted.containsKey(entry.slot())) {
        break; // To read on would acknowledge it.
      } else if (entry != null && granted.getOrDefault(entry.slot(), false)) {
        FeedEvent event = geofence == null ? entry.event() : entry.event().as(geofence.reports());
        page.add(event.withId(acknowledged + i + 1));
      } else {
        remove(numbered.get(i));
        page.add(FeedEvent.of(FeedEvent.Type.GAP, null, now).withId(acknowledged + i + 1));
      }
    }
    return page;
  }

  /** A Target that has not answered holds back only its own events, and the feed's end. */
  private void numberUpTo(int count, Map<Long, Boolean> granted, Instant now) {
    if (owesGap && numbered.size() < count) {
      owesGap = false;
      numbered.add(NO_SLOT);
    }
    Set<UserId> held = new HashSet<>();
    for (Iterator<Long> slots = unnumbered.iterator();
        slots.hasNext() && numbered.size() < count; ) {
      long slot = slots.next();
      FeedEvent event = Objects.requireNonNull(entries.get(slot)).event();
      Boolean isGranted = granted.get(slot);
      if (event.target() == null && (isGranted == null || !held.isEmpty())) {
        return;
      } else if (isGranted == null || held.contains(event.target())) {
        held.add(event.target());
      } else {
        slots.remove();
        if (mayLeave(event, isGranted)) {
          number(slot, event, now);
        } else {
          remove(slot);
        }
      }
    }
  }

  private void number(long slot, FeedEvent event, Instant now) {
    if (geofence == null) {
      numbered.add(slot);
      return;
    }
    advanceTo(lifecycle.before(event, now));
    if (lifecycle.reports(geofence, event)) {
      numbered.add(slot);
    } else {
      remove(slot);
    }
    advanceTo(lifecycle.after(geofence, event, now));
  }

  /** Gives a geofence's last event the next id. The events that have none will never leave. */
  void end(FeedEvent.Type last, Instant now) {
    advanceTo(lifecycle.endedBy(last, now));
  }

  private void advanceTo(FeedLifecycle next) {
    numbered.addAll(Collections.nCopies(next.own().size() - lifecycle.own().size(), OWN_SLOT));
    lifecycle = next;
  }

  private int ownBefore(int index) {
    return lifecycle.own().isEmpty()
        ? 0
        : Collections.frequency(numbered.subList(0, index), OWN_SLOT);
  }

  /** An exit would reveal an entry or a first state that was taken back, and an entry an exit. */
  private boolean mayLeave(FeedEvent event, boolean isGranted) {
    FenceCrossing crossing = event.crossing();
    if (crossing == null) {
      if (!isGranted) {
        event.foundIn().forEach(fence -> unmatched.add(nameOf(event, fence, true)));
      }
      return isGranted;
    }
    boolean followsWithheld =
        unmatched.remove(nameOf(event, crossing.fence(), !crossing.entered()));
    // The opposite may never have come, as when a new period or an edit has reset the side.
    String same = nameOf(event, crossing.fence(), crossing.entered());
    unmatched.remove(same);
    if (!isGranted && !followsWithheld) {
      unmatched.add(same);
    }
    return isGranted && !followsWithheld;
  }

  private static String nameOf(FeedEvent event, String fence, boolean entered) {
    return event.target() + (entered ? " in " : " out ") + fence;
  }

  // Removing

  /**
   * An id that was never given means that this log is older than its reader, as after a restore.
   */
  void acknowledge(long id) {
    owesGap |= id > lastId();
    lifecycle = lifecycle.acknowledged(ownBefore(indexAfter(id)));
    List<Long> done = numbered.subList(0, indexAfter(id));
    done.forEach(this::remove);
    done.clear();
    acknowledged = Math.max(acknowledged, id);
  }

  /** Takes back all of a Target's events. */
  void withdraw(UserId target) {
    removeIf(
        entry -> target.equals(entry.event().target()) && !entry.evidence().equals(Evidence.NONE));
    unmatched.removeIf(fence -> fence.startsWith(target + " "));
  }

  int countOf(UserId target) {
    return (int) entries.values().stream().filter(it -> target.equals(it.event().target())).count();
  }

  /**
   * Takes back such events, and rewrites the segments that have any, also one that was
   * acknowledged. Returns their Targets.
   */
  Set<UserId> erase(Predicate<Entry> test) {
    Set<UserId> targets =
        segments.values().stream()
            .flatMap(segment -> segment.entries().stream())
            .filter(test)
            .flatMap(entry -> Stream.ofNullable(entry.event().target()))
            .collect(Collectors.toSet());
    removeIf(test);
    segments.replaceAll(
        (first, segment) -> {
          FeedSegment rest = segment.without(test);
          if (!rest.equals(segment)) {
            memory.add(shard, heapBytes(rest) - heapBytes(segment));
            var unused = store.save(rest);
          }
          return rest;
        });
    return targets;
  }

  /** Returns whether the cursor has named such a Target. */
  boolean forgetUnmatched(Predicate<UserId> targets) {
    return unmatched.removeIf(it -> targets.test(new UserId(it.substring(0, it.indexOf(' ')))));
  }

  /** Drops the events from before that time, as a gap. True if there were any. */
  boolean expire(Instant before) {
    int held = entries.size();
    int waiting = unnumbered.size();
    removeIf(entry -> entry.event().target() != null && entry.since().isBefore(before));
    owesGap |= unnumbered.size() < waiting;
    return entries.size() < held;
  }

  private void removeIf(Predicate<Entry> test) {
    entries.values().stream().filter(test).map(Entry::slot).toList().forEach(this::remove);
  }

  private void remove(long slot) {
    Entry entry = entries.remove(slot);
    if (entry == null) {
      return;
    }
    unnumbered.remove(slot);
    lastOf.computeIfPresent(
        entry.event().target(), (target, last) -> last.slot() == slot ? null : last);
    long first = Objects.requireNonNull(segments.floorKey(slot));
    Long following = entries.ceilingKey(first);
    if (following == null || !segments.floorKey(following).equals(first)) {
      FeedSegment empty = Objects.requireNonNull(segments.remove(first));
      memory.add(shard, -heapBytes(empty));
      emptied.add(empty.key());
    }
  }

  // The store

  /** Stores the cursor if it has changed, and then removes the segments that it no longer needs. */
  CompletionStage<Void> save(Executor inTurn) {
    FeedCursor cursor =
        new FeedCursor(
            feed,
            acknowledged,
            List.copyOf(numbered),
            List.copyOf(unnumbered),
            endSlot,
            owesGap,
            List.copyOf(unmatched),
            lifecycle);
    if (!cursor.equals(saved) || lastWrite.toCompletableFuture().isCompletedExceptionally()) {
      saved = cursor;
      lastWrite = store.save(cursor);
    }
    if (!emptied.isEmpty()) {
      List<Stored.Key> unneeded = List.copyOf(emptied);
      lastWrite.thenRunAsync(
          () -> unneeded.stream().filter(emptied::remove).forEach(store::remove), inTurn);
    }
    return lastWrite;
  }

  /** Without {@code forGood}, its records are left to the feed's next node. */
  void close(boolean forGood) {
    removeIf(all -> true);
    if (forGood) {
      emptied.forEach(store::remove);
      var unused = store.remove(FeedCursor.keyOf(feed));
    }
    emptied.clear();
  }
}
