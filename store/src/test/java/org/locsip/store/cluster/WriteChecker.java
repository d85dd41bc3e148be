package org.locsip.store.cluster;

import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.runtime.Store;
import org.locsip.store.Note;

/** Makes writes, and knows from their outcomes what each key may hold when it is restored. */
final class WriteChecker {
  static final String REMOVED = "";

  /** For each key, its last acknowledged text and those of the writes that were begun since. */
  private final Map<Note, Set<String>> possible = new HashMap<>();

  private final Set<Note> busy = new HashSet<>();
  private long acknowledged;
  private long failed;

  /** Skips the write while another to that key is on its way. */
  void write(Store store, Note note) {
    Note key = new Note(note.user(), note.name(), "");
    synchronized (this) {
      if (!busy.add(key)) {
        return;
      }
      possible.computeIfAbsent(key, first -> new HashSet<>(Set.of(REMOVED))).add(note.text());
    }
    (note.text().equals(REMOVED) ? store.remove(note.key()) : store.save(note))
        .whenComplete((done, failure) -> ended(key, note.text(), failure == null));
  }

  synchronized void expect(Note note) {
    possible.put(new Note(note.user(), note.name(), ""), new HashSet<>(Set.of(note.text())));
  }

  synchronized long acknowledged() {
    return acknowledged;
  }

  synchronized long failed() {
    return failed;
  }

  synchronized void check(int shard, List<Stored> records, Collection<String> faults) {
    Map<Stored.Key, String> found = new HashMap<>();
    records.forEach(record -> found.put(record.key(), ((Note) record).text()));
    possible.forEach(
        (key, texts) -> {
          String text = found.getOrDefault(key.key(), REMOVED);
          if (key.shard() == shard && !texts.contains(text)) {
            faults.add(key.key() + " came back as '" + text + "' instead of one of " + texts);
          }
        });
  }

  private synchronized void ended(Note key, String text, boolean stored) {
    busy.remove(key);
    if (stored) {
      acknowledged++;
      possible.put(key, new HashSet<>(Set.of(text)));
    } else {
      failed++;
    }
  }
}
