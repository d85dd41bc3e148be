package org.locsip.xdms.store;

import java.util.UUID;

/**
 * One state of a document.
 *
 * @param etag its entity tag, without quotes
 */
@SuppressWarnings(
    "ArrayRecordComponent") // Versions are compared by tag, and copies would be large.
public record Version(String etag, byte[] content) {

  /** A random tag is never used twice, even after a deletion, a restore or on another node. */
  public static Version next(byte[] content) {
    return new Version(newTag(), content);
  }

  static String newTag() {
    return UUID.randomUUID().toString().replace("-", "");
  }
}
