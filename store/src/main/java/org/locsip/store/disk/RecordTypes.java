package org.locsip.store.disk;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * Checks the types of the records in RocksDB's log or manifest. If a flipped bit turns one into a
 * type of recycled logs, which we never write, RocksDB 11.8 reads that record for ever.
 */
final class RecordTypes {
  private static final int BLOCK_BYTES = 32 * 1024;

  // A record's header is a checksum of 4 bytes, a length of 2 and a type of 1.
  private static final int LENGTH_AT = 4;
  private static final int TYPE_AT = 6;
  private static final int HEADER_BYTES = 7;

  private static final byte WHOLE_RECORD = 1;
  private static final int HIGHEST_TYPE = 4;

  private RecordTypes() {}

  /** Replaces each type that we never write, and says whether there was one. */
  static boolean replaceUnknown(byte[] file) {
    ByteBuffer bytes = ByteBuffer.wrap(file).order(ByteOrder.LITTLE_ENDIAN);
    boolean found = false;
    for (int block = 0; block < file.length; block += BLOCK_BYTES) {
      int end = Math.min(file.length, block + BLOCK_BYTES);
      for (int at = block;
          at + HEADER_BYTES <= end;
          at += HEADER_BYTES + bytes.getChar(at + LENGTH_AT)) {
        if (Byte.toUnsignedInt(file[at + TYPE_AT]) > HIGHEST_TYPE) {
          file[at + TYPE_AT] = WHOLE_RECORD;
          found = true;
        }
      }
    }
    return found;
  }
}
