package org.locsip.notifier.enabler;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.Chargeable;
import org.locsip.notifier.model.Outbox;
import org.locsip.notifier.model.OwedEnd;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.runtime.Scheduler;
import org.locsip.notifier.runtime.Store;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A transactional outbox in front of the store, so that a crash loses no charging event of a
 * request that was answered, of a NOTIFY that left, or of an end.
 *
 * <ol>
 *   <li>An event is added before the write that it belongs to. From then, each write to its
 *       subscription's key stores an {@link Outbox} with the record and the event.
 *   <li>Once the request is accepted, the event goes to the spool. An end goes there once the
 *       record's removal is stored, since until then a restart would end the subscription again.
 *   <li>Once the spool has synced it, the key is written without it.
 * </ol>
 *
 * <p>A full disk takes the removal of a record, but no outbox in its place. So each accepted
 * SUBSCRIBE leaves an {@link OwedEnd} beside the record, which stays until the spool has the end.
 *
 * <p>After a crash, what is found in an outbox goes to the spool again, with the same id and marked
 * as a possible duplicate. A key's writes and events must come on its shard's thread.
 */
public final class ChargingOutbox implements Store {
  private static final Logger LOG = LoggerFactory.getLogger(ChargingOutbox.class);

  /** For one key, while the spool is full. Its older events then wait only in memory. */
  private static final int MAX_EVENTS = 64;

  private static final Duration RETRY = Duration.ofSeconds(3);

  private final Store store;
  private final Scheduler scheduler;
  private final @Nullable ChargingSpool spool;
  private final Map<Stored.Key, Entry> entries = new ConcurrentHashMap<>();

  /** Without a spool, charging is off, and writes pass straight through. */
  public ChargingOutbox(Store store, Scheduler scheduler, @Nullable ChargingSpool spool) {
    this.store = store;
    this.scheduler = scheduler;
    this.spool = spool;
  }

  /** Adds an event to the next writes of that key. An end need not be settled. */
  public Charge add(Stored.Key key, Chargeable event) {
    Entry entry = entries.computeIfAbsent(key, Entry::new);
    if (event.kind() == Chargeable.Kind.END) {
      entry.end = event;
    } else {
      entry.keep(event);
    }
    return new Charge() {
      @Override
      public CompletionStage<Void> storeAlone() {
        return remove(key);
      }

      @Override
      public void settle(boolean happened) {
        if (happened) {
          entry.send(event);
        } else {
          entry.clear(event);
        }
      }
    };
  }

  /** Takes a shard's stored events, and returns its records without their outboxes. */
  public List<Stored> restore(List<Stored> records) {
    Map<Stored.Key, Chargeable> owed = new HashMap<>();
    List<Outbox> outboxes = new ArrayList<>();
    List<Stored> plain = new ArrayList<>(records.size());
    for (Stored stored : records) {
      if (stored instanceof OwedEnd end) {
        owed.put(end.subscription(), end.end());
      } else if (stored instanceof Outbox outbox) {
        outboxes.add(outbox);
        Optional.ofNullable(outbox.record()).ifPresent(plain::add);
      } else {
        plain.add(stored);
      }
    }
    if (!owed.isEmpty()) {
      outboxes.forEach(outbox -> owed.remove(outbox.key()));
      plain.forEach(live -> owed.remove(live.key()));
    }
    // What is left has ended on a full disk, at its expiry or at some time before now.
    owed.forEach(
        (key, end) -> {
          Instant time = Collections.min(List.of(end.time(), scheduler.now()));
          outboxes.add(new Outbox(key, null, List.of(end.asEndOf(key, time))));
        });
    outboxes.forEach(this::resume);
    return plain;
  }

  private void resume(Outbox outbox) {
    Entry entry = new Entry(outbox.key());
    entry.record = outbox.record();
    entry.written = true;
    outbox.events().forEach(event -> entry.keep(event.asPossibleDuplicate()));
    entries.put(outbox.key(), entry);
    List.copyOf(entry.events).forEach(entry::send);
  }

  /** Leaves a shard's stored events to its next node. Call it after the shard's last write. */
  public void release(int shard) {
    entries.keySet().removeIf(key -> Shards.of(key.home()) == shard);
  }

  @Override
  public CompletionStage<Void> save(Stored record) {
    Entry entry = entries.isEmpty() ? null : entries.get(record.key());
    return entry == null ? store.save(record) : entry.write(record);
  }

  @Override
  public CompletionStage<Void> remove(Stored.Key key) {
    Entry entry = entries.isEmpty() ? null : entries.get(key);
    return entry == null ? store.remove(key) : entry.write(null);
  }

  @Override
  public CompletionStage<Optional<Stored>> read(Stored.Key key) {
    return store.read(key).thenApply(found -> found.map(ChargingOutbox::unwrap));
  }

  private static @Nullable Stored unwrap(Stored stored) {
    return stored instanceof Outbox outbox ? outbox.record() : stored;
  }

  /** One key's events that the spool has not synced. */
  private final class Entry {
    private final Stored.Key key;
    private final List<Chargeable> events = new ArrayList<>(1);

    /** An end that waits for the removal of the record. */
    private @Nullable Chargeable end;

    /** Whether there has been a write, and if so what it had: null for a removal. */
    private boolean written;

    private @Nullable Stored record;

    Entry(Stored.Key key) {
      this.key = key;
    }

    void keep(Chargeable event) {
      if (events.size() == MAX_EVENTS) {
        events.remove(0);
      }
      events.add(event);
    }

    CompletionStage<Void> write(@Nullable Stored next) {
      written = true;
      record = next;
      Chargeable ending = next == null ? end : null;
      List<Chargeable> all = new ArrayList<>(events);
      if (ending != null) {
        all.add(ending);
      }
      if (all.isEmpty()) {
        return next == null ? store.remove(key) : store.save(next);
      }
      CompletionStage<Void> result = store.save(new Outbox(key, next, all));
      if (ending != null) {
        result = result.exceptionallyComposeAsync(this::removeIfEndIsOwed, this::onThread);
        var unused = result.thenRun(() -> onThread(() -> ended(ending)));
      }
      return result;
    }

    /**
     * A full disk still takes a removal, without which a restart would undo the end. If that would
     * lose an event, the record stays, and the write is repeated.
     */
    private CompletionStage<Void> removeIfEndIsOwed(Throwable failure) {
      return store
          .read(OwedEnd.keyOf(key))
          .thenComposeAsync(
              owed ->
                  owed.isPresent() && record == null && events.isEmpty() && isCurrent()
                      ? store.remove(key)
                      : CompletableFuture.failedStage(failure),
              this::onThread);
    }

    private void onThread(Runnable task) {
      scheduler.run(key.home(), task);
    }

    private boolean isCurrent() {
      return equals(entries.get(key));
    }

    private void ended(Chargeable event) {
      if (event.equals(end)) {
        end = null;
        keep(event);
        send(event);
      }
    }

    void send(Chargeable event) {
      if (spool == null) {
        LOG.warn("Charging is off, so a record from before the start is dropped: {}", event.id());
        onThread(() -> spooled(event));
      } else {
        var unused = spool.write(event).thenRun(() -> onThread(() -> spooled(event)));
      }
    }

    /** A SUBSCRIBE's event stays until its owed end is stored, so that a crash cannot skip that. */
    private void spooled(Chargeable event) {
      if (isCurrent() && event.kind() == Chargeable.Kind.END) {
        var unused = store.remove(OwedEnd.keyOf(key));
      }
      if (!isCurrent() || spool == null || record == null || event.expires().isZero()) {
        clear(event);
        return;
      }
      Instant expiry = event.time().plus(event.expires());
      var unused =
          store
              .save(new OwedEnd(key, event.asEndOf(key, expiry)))
              .whenComplete(
                  (done, failure) -> {
                    if (failure == null) {
                      onThread(() -> clear(event));
                    } else {
                      scheduler.runAt(
                          scheduler.now().plus(RETRY), key.home(), () -> spooled(event));
                    }
                  });
    }

    /** The write is not repeated: if it fails, the next start only sends a marked duplicate. */
    void clear(Chargeable event) {
      events.remove(event);
      end = event.equals(end) ? null : end;
      if (!isCurrent()) {
        return;
      }
      if (events.isEmpty() && end == null) {
        entries.remove(key, this);
      }
      if (written) {
        var unused = write(record);
      }
    }
  }
}
