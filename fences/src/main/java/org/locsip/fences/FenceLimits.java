package org.locsip.fences;

import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import java.util.function.LongPredicate;
import org.locsip.settings.Settings;

/**
 * How large collections may be.
 *
 * @param fences of one collection
 * @param vertices of one polygon
 * @param collections of one owner
 * @param hasRoom whether the heap can take so many more bytes
 */
public record FenceLimits(int fences, int vertices, int collections, LongPredicate hasRoom) {

  /** For fences that are sent in a SUBSCRIBE, where the server applies its own limits. */
  public static final FenceLimits OF_CLIENT = new FenceLimits(100_000, 100_000, 0, bytes -> true);

  /** With no limit on memory. */
  public static FenceLimits of(Settings settings) {
    return new FenceLimits(
        settings.get(Settings.LIMIT_FENCES),
        settings.get(Settings.LIMIT_VERTICES),
        settings.get(Settings.LIMIT_FENCE_COLLECTIONS),
        bytes -> true);
  }

  public FenceLimits within(LongPredicate room) {
    return new FenceLimits(fences, vertices, collections, room);
  }

  /** The most characters of a GeoJSON document: 128 MiB, unless more fences are allowed. */
  long documentLength() {
    return Math.max(128 << 20, 1_300L * fences);
  }

  void checkFences(long count) throws FenceLimitException {
    check(count, fences, "the collection is", "fences");
  }

  void checkVertices(String fence, long count) throws FenceLimitException {
    check(count, vertices, "the Polygon " + excerpt(fence) + " is", "vertices");
  }

  void checkAllVertices(long count) throws FenceLimitException {
    check(count, Math.max(2_000_000, 20L * fences), "the collection is", "vertices");
  }

  void checkCollections(long count) throws FenceLimitException {
    check(count, collections, "the watcher is", "collections");
  }

  void checkRoom(long bytes) throws FenceLimitException {
    if (bytes > 0 && !hasRoom.test(bytes)) {
      throw new FenceLimitException("the server has no memory left for these fences", true);
    }
  }

  private static void check(long count, long limit, String subject, String unit)
      throws FenceLimitException {
    if (count > limit) {
      throw new FenceLimitException(subject + " over the limit of " + limit + " " + unit, false);
    }
  }
}
