package org.locsip.store;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.locsip.notifier.model.Stored;
import org.locsip.store.disk.Contents;
import org.locsip.store.disk.Entry;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns records and messages into bytes, and back. */
public record Codec(Function<Object, byte[]> writer, Function<byte[], Object> reader) {
  private static final Logger LOG = LoggerFactory.getLogger(Codec.class);

  /**
   * A record's name in its shard. The line end separates the parts, since no URI holds one, and
   * tells a record from the store's own entries.
   */
  public static String name(Stored.Key key) {
    return key.home().text() + "\n" + key.name();
  }

  /** The text of the home in a record's {@link #name}. */
  static String home(String name) {
    return name.substring(0, Math.max(0, name.indexOf('\n')));
  }

  /** Leaves out, with an error in the log, a record that cannot be read. It stays on disk. */
  public List<Stored> records(Contents shard) {
    return records(shard, entry -> LOG.error("A record of shard {} is unreadable", entry.shard()));
  }

  List<Stored> records(Contents shard, Consumer<Entry> unreadable) {
    List<Stored> records = new ArrayList<>();
    for (Entry entry : shard.live()) {
      try {
        if (entry.name().contains("\n")) {
          records.add((Stored) reader.apply(entry.value()));
        }
      } catch (RuntimeException e) {
        // Its message may quote the record, and so a location.
        unreadable.accept(entry);
      }
    }
    return records;
  }
}
