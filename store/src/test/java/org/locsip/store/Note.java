package org.locsip.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.Stored;

/** A record, or a message, that is only text. */
public record Note(String user, String name, String text) implements Stored, Message {
  public static final Codec CODEC = new Codec(Note::write, Note::read);

  @Override
  public Key key() {
    return new Key(new ShardKey("sip:" + user + "@example.com"), name);
  }

  public int shard() {
    return Shards.of(key().home());
  }

  private static byte[] write(Object value) {
    Note note = (Note) value;
    return String.join("|", note.user, note.name, note.text).getBytes(UTF_8);
  }

  private static Note read(byte[] bytes) {
    String[] parts = new String(bytes, UTF_8).split("\\|", 3);
    return new Note(parts[0], parts[1], parts[2]);
  }
}
