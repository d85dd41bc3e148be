package org.locsip.location.identity;

import org.jspecify.annotations.Nullable;

/**
 * A user, as a Target, a watcher or a document's owner. Two spellings of one user are equal; {@link
 * Users#parse} makes them so.
 *
 * @param uri the canonical form: {@code sip:user@host}, or {@code tel:+15550100}
 */
public record UserId(String uri) {

  public boolean isTel() {
    return uri.startsWith("tel:");
  }

  /** The host of a SIP identity. A telephone number has none. */
  public @Nullable String domain() {
    return isTel() ? null : uri.substring(Math.max(uri.lastIndexOf('@'), uri.indexOf(':')) + 1);
  }

  @Override
  public String toString() {
    return uri;
  }
}
