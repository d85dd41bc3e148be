package org.locsip.store.disk;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/**
 * An entry's key in RocksDB: its shard, and 128 bits of its name's SHA-256. A name holds a user's
 * URI, and a key can stay in RocksDB's manifest long after its entry is gone.
 */
record RecordKey(int shard, long high, long low) {
  static final int BYTES = 1 + 2 * Long.BYTES;

  static RecordKey of(Entry entry) {
    return of(entry.shard(), entry.name());
  }

  static RecordKey of(int shard, String name) {
    try {
      ByteBuffer hash =
          ByteBuffer.wrap(MessageDigest.getInstance("SHA-256").digest(name.getBytes(UTF_8)));
      return new RecordKey(shard, hash.getLong(), hash.getLong());
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java has SHA-256", e);
    }
  }

  static RecordKey parse(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    return new RecordKey(Byte.toUnsignedInt(in.get()), in.getLong(), in.getLong());
  }

  byte[] bytes() {
    return ByteBuffer.allocate(BYTES).put((byte) shard).putLong(high).putLong(low).array();
  }
}
