package org.locsip.notifier.model;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A message's body, or one part of it. Nobody changes the bytes. */
@SuppressWarnings("ArrayRecordComponent")
public record Part(String contentType, @Nullable String contentId, byte[] content) {

  @Override
  public boolean equals(Object other) {
    return other instanceof Part part
        && contentType.equals(part.contentType)
        && Objects.equals(contentId, part.contentId)
        && Arrays.equals(content, part.content);
  }

  @Override
  public int hashCode() {
    return Objects.hash(contentType, contentId, content.length);
  }
}
