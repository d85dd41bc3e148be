package org.locsip.notifier.targets;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.loadcontrol.MemoryBudget;
import org.locsip.location.Fix;
import org.locsip.location.memory.HeapBytes;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.TargetRecord.TrackPoint;
import org.locsip.notifier.model.TargetRecord.TrackState;
import org.locsip.notifier.runtime.DeadlineTimer;
import org.locsip.notifier.runtime.DurableRecord;
import org.locsip.notifier.runtime.SerialExecutor;

/**
 * A Target's recent fixes with coordinates, kept only while a watcher asks for late ones. Late
 * fixes are gathered, and then shown to the watchers once, between their neighbours.
 *
 * <p>It forgets only from its old end, and takes no fix from before that. So it has no holes, in
 * which a visit that was told could look like a new one.
 */
final class Track {

  /** A backlog is taken as complete after this pause, unless it breaks off in a visit. */
  private static final Duration QUIET = Duration.ofSeconds(5);

  private static final Duration LONGEST_GATHERING = Duration.ofMinutes(5);
  private static final Duration MAX_AGE = Duration.ofHours(24);

  /** Of heap: several hundred fixes of a phone. Gathering ends at three times as much. */
  private static final int MAX_BYTES = 256 * 1024;

  /** What it may keep however full the memory budget is. So much is always counted. */
  private static final int MIN_BYTES = 4 * 1024;

  /** Above this percentage of the memory budget, tracks shrink to leave room for other state. */
  private static final int SHRINK_ABOVE = 80;

  /** How many fixes are stored besides the late ones and those that follow them. */
  private static final int STORED = 16;

  private record Entry(TrackPoint point, long bytes) {
    Entry(TrackPoint point) {
      this(point, 60 + HeapBytes.of(point.fix()));
    }

    Instant time() {
      return point.fix().timestamp();
    }
  }

  private final SerialExecutor executor;
  private final DurableRecord<?> record;
  private final TargetRules rules;
  private final Watches watches;
  private final MemoryBudget memory;
  private final DeadlineTimer timer;
  private final List<Entry> entries = new ArrayList<>();
  private long bytes;
  private Instant forgottenUntil = Instant.EPOCH;

  /** When gathering ends at the latest. Null while no fix is gathered. */
  private @Nullable Instant latestEnd;

  private Instant quietAt = Instant.EPOCH;

  Track(
      SerialExecutor executor,
      DurableRecord<?> record,
      TargetRules rules,
      Watches watches,
      MemoryBudget memory) {
    this.executor = executor;
    this.record = record;
    this.rules = rules;
    this.watches = watches;
    this.memory = memory;
    timer = executor.timer(this::endGatheringIfDue);
  }

  void restore(TrackState saved) {
    forgottenUntil = saved.forgottenUntil();
    saved.points().forEach(point -> insert(entries.size(), point));
  }

  /** The Target has this location now. Its past goes with a location that is lost or goes back. */
  void moveTo(LocationContent location) {
    if (location.fix() == null || isBeforeNewest(location.fix())) {
      endGathering();
      forget();
    }
    append(location);
  }

  /** Adds the location, unless it is there already. */
  void append(LocationContent location) {
    Fix fix = location.fix();
    if (fix != null
        && takes(fix)
        && !isBeforeNewest(fix)
        && (entries.isEmpty() || !newest().equals(fix))) {
      insert(entries.size(), new TrackPoint(fix, false, location.source()));
    }
  }

  /** False if the fix is of no use: too old, without coordinates, or of a time that has a fix. */
  boolean gather(TrackPoint point) {
    Fix late = point.fix();
    int index = entries.size();
    while (index > 0 && entries.get(index - 1).time().isAfter(late.timestamp())) {
      index--;
    }
    if (!takes(late) || (index > 0 && entries.get(index - 1).time().equals(late.timestamp()))) {
      return false;
    }
    insert(index, point);
    return true;
  }

  /** Takes back a gathered fix that could not be stored. */
  void discard(TrackPoint late) {
    entries.removeIf(entry -> entry.point.equals(late));
    bytes = HeapBytes.sum(entries, Entry::bytes);
  }

  void forget() {
    forgetFirst(entries.size());
    record.markDirty();
  }

  /** The late fixes with their neighbours, or else the newest few. */
  TrackState saved() {
    int end = 0;
    while (end < entries.size() && !entries.get(end).point.late()) {
      end++;
    }
    int start = Math.max(0, end - STORED);
    while (start < end && isTooOld(entries.get(start).time())) {
      start++;
    }
    return new TrackState(
        start == 0 ? forgottenUntil : entries.get(start - 1).time(),
        entries.subList(start, entries.size()).stream().map(Entry::point).toList());
  }

  List<Fix> fixes() {
    return entries.stream().map(entry -> entry.point.fix()).toList();
  }

  long heapBytes() {
    return Math.max(MIN_BYTES, bytes);
  }

  void close() {
    timer.cancel();
  }

  private void insert(int index, TrackPoint point) {
    Entry entry = new Entry(point);
    entries.add(index, entry);
    bytes += entry.bytes;
    Instant now = executor.now();
    if (point.late()) {
      latestEnd = DeadlineTimer.earlier(latestEnd, now.plus(LONGEST_GATHERING));
      quietAt = now.plus(QUIET);
      timer.fireBy(quietAt);
    }
    if (latestEnd != null && bytes > 3L * maxBytes()) {
      latestEnd = now;
      timer.fireBy(now);
    } else if (latestEnd == null) {
      trim();
    }
  }

  private void endGatheringIfDue() {
    Instant now = executor.now();
    if (latestEnd != null && DeadlineTimer.isDue(quietAt, now) && breaksOffInVisit()) {
      quietAt = latestEnd;
    }
    // While the rules cannot be had, no watcher would see the fixes.
    Instant end = DeadlineTimer.earlier(latestEnd, rules.areFailing() ? now.plus(QUIET) : quietAt);
    if (DeadlineTimer.isDue(end, now)) {
      endGathering();
    } else if (latestEnd != null) {
      timer.fireBy(end);
    }
  }

  private boolean breaksOffInVisit() {
    List<TrackPoint> points = saved().points();
    return watches.all().stream().anyMatch(watch -> watch.awaitsMoreLateFixes(points));
  }

  private void endGathering() {
    if (latestEnd == null) {
      return;
    }
    List<TrackPoint> points = saved().points();
    latestEnd = null;
    entries.replaceAll(
        it -> new Entry(new TrackPoint(it.point.fix(), false, it.point.source()), it.bytes));
    trim();
    watches.forEach(watch -> watch.lateFixesGathered(points));
    // At once: a refresh stores its own progress, which must not have a visit that is still to come
    // here.
    record.commitAsItIs(stored -> {});
  }

  private int maxBytes() {
    return memory.isAbove(100) ? MIN_BYTES : MAX_BYTES;
  }

  private void trim() {
    // Two go for each that comes, so that the tracks of all Targets shrink alike.
    if (bytes > MIN_BYTES && entries.size() > 2 && memory.isAbove(SHRINK_ABOVE)) {
      forgetFirst(2);
    }
    while (entries.size() > 1 && (bytes > maxBytes() || isTooOld(entries.get(0).time()))) {
      forgetFirst(1);
    }
  }

  private void forgetFirst(int count) {
    List<Entry> forgotten = entries.subList(0, count);
    for (Entry entry : forgotten) {
      bytes -= entry.bytes;
      forgottenUntil = DeadlineTimer.later(entry.time(), forgottenUntil);
    }
    forgotten.clear();
  }

  private boolean takes(Fix fix) {
    return fix.shape() != null
        && fix.timestamp().isAfter(forgottenUntil)
        && !isTooOld(fix.timestamp());
  }

  private boolean isTooOld(Instant time) {
    return time.isBefore(executor.now().minus(MAX_AGE));
  }

  private boolean isBeforeNewest(Fix fix) {
    return !entries.isEmpty() && LocationContent.isOlder(fix, newest());
  }

  private Fix newest() {
    return entries.get(entries.size() - 1).point.fix();
  }
}
