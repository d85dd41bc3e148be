package org.locsip.client;

import java.util.Arrays;

/**
 * An object that a location refers to by a {@code cid:} URL, such as a floor plan (LOCSIP 5.1.7).
 *
 * @param contentType such as {@code image/png}
 * @param content its bytes, which are copied on the way in and out
 */
@SuppressWarnings("ArrayRecordComponent")
public record MimeObject(String contentType, byte[] content) {
  /** Copies the bytes. */
  public MimeObject {
    content = content.clone();
  }

  @Override
  public byte[] content() {
    return content.clone();
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof MimeObject that
        && contentType.equals(that.contentType)
        && Arrays.equals(content, that.content);
  }

  @Override
  public int hashCode() {
    return 31 * contentType.hashCode() + Arrays.hashCode(content);
  }

  @Override
  public String toString() {
    return content.length + " bytes of " + contentType;
  }
}
