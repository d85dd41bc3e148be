package org.locsip.xcap;

import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/** A document, or a node of one, as it was fetched. */
public final class Resource {
  private final byte[] body;
  private final @Nullable String etag;

  Resource(byte[] body, @Nullable String etag) {
    this.body = body;
    this.etag = etag;
  }

  /** A copy, since concurrent callers share one resource. */
  public byte[] body() {
    return body.clone();
  }

  /** The body in UTF-8, the only encoding that XCAP allows. */
  public String text() {
    return new String(body, StandardCharsets.UTF_8);
  }

  /** The whole document's entity tag as the server spelt it, with its quotes. */
  public @Nullable String etag() {
    return etag;
  }
}
