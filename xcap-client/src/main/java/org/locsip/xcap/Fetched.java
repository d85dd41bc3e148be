package org.locsip.xcap;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.locsip.location.xml.InvalidDocumentException;

/**
 * A document once read, with what is needed to ask whether it has changed.
 *
 * @param content empty if it does not exist
 * @param bytes its length, which stands for the memory that it takes
 */
record Fetched<T>(Optional<T> content, @Nullable String etag, int bytes) {

  /** Reads the answer to a GET that was conditional on the earlier one's tag, if it had any. */
  static <T> Fetched<T> from(
      HttpResult response, @Nullable Fetched<T> earlier, Futures.Step<byte[], T> reader)
      throws XcapException {
    if (response.status() == 304 && earlier != null && earlier.etag != null) {
      return earlier;
    }
    Optional<Resource> found = response.found();
    if (found.isEmpty()) {
      return new Fetched<>(Optional.empty(), null, 0);
    }
    byte[] body = found.get().body();
    try {
      return new Fetched<>(Optional.of(reader.apply(body)), found.get().etag(), body.length);
    } catch (InvalidDocumentException e) {
      throw new XcapException("the server answered nonsense: " + e.getMessage(), e);
    }
  }
}
