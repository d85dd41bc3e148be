package org.locsip.store.disk;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What a shard holds: the newest entry of each name. */
public final class Contents {
  static final String TRACE = "erased";

  private static final int BUFFER_BYTES = 64 * 1024;

  private final Map<String, Entry> newest = new LinkedHashMap<>();
  private Stamp highest = Stamp.ZERO;
  private long end;
  private long damaged;

  private Contents() {}

  static Contents of(List<Entry> entries) {
    Contents contents = new Contents();
    entries.stream()
        .filter(entry -> !entry.name().equals(ShardStore.COMPLETE))
        .forEach(contents::merge);
    return contents;
  }

  /**
   * Reads so many bytes of entries, from another node or a log of format 1. A last entry that is
   * cut short was never acknowledged, and is left out.
   */
  public static Contents read(InputStream log, long size) throws IOException {
    Contents contents = new Contents();
    DataInputStream in = new DataInputStream(new BufferedInputStream(log, BUFFER_BYTES));
    while (size - contents.end >= Entry.HEAD_BYTES) {
      int length = in.readInt();
      if (in.readInt() != ~length || length < Entry.HEAD_BYTES) {
        // To search for the next entry would be to trust bytes that a user may have chosen.
        contents.damaged += size - contents.end;
        break;
      }
      if (length > size - contents.end) {
        break;
      }
      ByteBuffer bytes = ByteBuffer.allocate(length).putInt(length).putInt(~length);
      in.readFully(bytes.array(), bytes.position(), bytes.remaining());
      contents.add(new Entry(bytes.array()));
    }
    return contents;
  }

  private void add(Entry entry) {
    end += entry.bytes().length;
    if (entry.isIntact()) {
      merge(entry);
    } else if (entry.isInvalidated()) {
      merge(entry.asRemoval());
    } else {
      damaged += entry.bytes().length;
    }
  }

  private void merge(Entry entry) {
    highest = highest.max(entry.stamp());
    newest.merge(entry.name(), entry, Entry::orNewer);
  }

  /** The entries other than removals and the recovery marker. */
  public List<Entry> live() {
    Entry recoveryMarker = newest.get(Entry.RECOVERY_MARKER);
    return newest.values().stream()
        .filter(entry -> !entry.isRemoval() && !entry.equals(recoveryMarker))
        .toList();
  }

  /** Includes removals and the recovery marker. */
  public Collection<Entry> all() {
    return newest.values();
  }

  public Optional<Entry> find(String name) {
    return Optional.ofNullable(newest.get(name)).filter(entry -> !entry.isRemoval());
  }

  public boolean hasRecoveryMarker() {
    return newest.containsKey(Entry.RECOVERY_MARKER);
  }

  /**
   * What stays of a shard that is given away: a removal with its highest stamp. A restart then
   * notices if the copies of the nodes that are up are all older.
   */
  public List<Entry> trace() {
    return newest.values().stream()
        .limit(1)
        .map(any -> Entry.of(any.shard(), TRACE, highest, new byte[0]))
        .toList();
  }

  public Stamp highest() {
    return highest;
  }

  long damagedBytes() {
    return damaged;
  }
}
