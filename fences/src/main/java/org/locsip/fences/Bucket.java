package org.locsip.fences;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.locsip.filters.CollectionId;
import org.locsip.filters.FenceCollection.Fence;
import org.locsip.location.identity.UserId;
import org.locsip.location.memory.HeapBytes;

/**
 * The fences of a collection whose names have the same hash: one row in SQL. So a whole collection
 * is a few hundred rows, and an edit of one fence rewrites few others.
 *
 * @param revision that of the edit which wrote it
 * @param fences by token; null in the {@link #tombstone}
 */
record Bucket(
    CollectionId collection, int number, long revision, @Nullable Map<String, Fence> fences) {

  static final int COUNT = 256;

  private static final CollectionId NOBODYS =
      new CollectionId(new UserId("urn:locsip:erased"), "erased");

  static int numberOf(String token) {
    // Names that differ only in their last digits are spread too.
    return (token.hashCode() * 0x9E3779B9) >>> 24;
  }

  static String id(CollectionId collection, int number) {
    return number + " " + collection.name() + " " + collection.owner().uri();
  }

  String id() {
    return id(collection, number);
  }

  /** The one row that stands for all deleted ones. */
  Bucket tombstone() {
    return new Bucket(NOBODYS, 0, revision, null);
  }

  Map<String, Fence> fencesOrNone() {
    return fences == null ? Map.of() : fences;
  }

  long heapBytes() {
    return 300 + 2 * HeapBytes.of(id()) + HeapBytes.sum(fencesOrNone().values(), Fence::heapBytes);
  }
}
