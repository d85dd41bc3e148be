package org.locsip.store.disk;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.zip.CRC32C;

/**
 * One write, as the same bytes in the cache, between nodes and on the disk:
 *
 * <pre>
 * length:4 ~length:4 crc:4 generation:8 epoch:8 sequence:8 shard:2 nameLength:4 name value
 * </pre>
 *
 * <p>An entry without a value is a removal. In a log of format 1, so is one whose checksum has been
 * inverted.
 */
public final class Entry {
  /** The name of the entry that a cluster writes once it has recovered a shard into its cache. */
  public static final String RECOVERY_MARKER = "";

  static final int HEAD_BYTES = 42;

  private static final int CRC_AT = 8;
  private static final int CHECKED_FROM = 12;
  private static final int SHARD_AT = 36;
  private static final int NAME_LENGTH_AT = 38;

  private final ByteBuffer bytes;

  public Entry(byte[] bytes) {
    this.bytes = ByteBuffer.wrap(bytes);
  }

  public static Entry of(int shard, String name, Stamp stamp, byte[] value) {
    byte[] encoded = name.getBytes(UTF_8);
    int length = HEAD_BYTES + encoded.length + value.length;
    ByteBuffer out = ByteBuffer.allocate(length).putInt(length).putInt(~length).putInt(0);
    out.putLong(stamp.generation()).putLong(stamp.epoch()).putLong(stamp.sequence());
    out.putShort((short) shard).putInt(encoded.length).put(encoded).put(value);
    return new Entry(out.putInt(CRC_AT, crc(out.array())).array());
  }

  public static Entry recoveryMarker(int shard, Stamp stamp) {
    return of(shard, RECOVERY_MARKER, stamp, new byte[1]);
  }

  /** A key in the cache, whose first character is its shard. */
  public static String key(int shard, String name) {
    return (char) shard + name;
  }

  public String key() {
    return key(shard(), name());
  }

  public byte[] bytes() {
    return bytes.array();
  }

  public int shard() {
    return bytes.getShort(SHARD_AT);
  }

  public String name() {
    return new String(bytes(), HEAD_BYTES, valueAt() - HEAD_BYTES, UTF_8);
  }

  public Stamp stamp() {
    return new Stamp(
        bytes.getLong(CHECKED_FROM),
        bytes.getLong(CHECKED_FROM + Long.BYTES),
        bytes.getLong(CHECKED_FROM + 2 * Long.BYTES));
  }

  public byte[] value() {
    return Arrays.copyOfRange(bytes(), valueAt(), bytes.capacity());
  }

  boolean isRemoval() {
    return valueAt() == bytes.capacity();
  }

  boolean isIntact() {
    return bytes.getInt(CRC_AT) == crc(bytes());
  }

  boolean isInvalidated() {
    return bytes.getInt(CRC_AT) == ~crc(bytes());
  }

  Entry asRemoval() {
    return of(shard(), name(), stamp(), new byte[0]);
  }

  /** Of two entries of one name with the same stamp, a removal wins. */
  boolean outranks(Entry other) {
    int order = stamp().compareTo(other.stamp());
    return order > 0 || (order == 0 && isRemoval());
  }

  Entry orNewer(Entry other) {
    return outranks(other) ? this : other;
  }

  private int valueAt() {
    return HEAD_BYTES + bytes.getInt(NAME_LENGTH_AT);
  }

  private static int crc(byte[] entry) {
    CRC32C crc = new CRC32C();
    crc.update(entry, CHECKED_FROM, entry.length - CHECKED_FROM);
    return (int) crc.getValue();
  }
}
