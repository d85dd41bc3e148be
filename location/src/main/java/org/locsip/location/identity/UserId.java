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

  /** An earlier release stored {@code example.com.} as a domain of its own. */
  public UserId withoutFinalDot() {
    return uri.endsWith(".") ? new UserId(Users.withoutFinalDot(uri)) : this;
  }

  /** False for a stored name that {@link Users#parse} no longer gives, so no request can use it. */
  public boolean isCanonical() {
    return !uri.endsWith(".") && Users.invisibleCharacter(uri).isEmpty();
  }

  @Override
  public String toString() {
    return uri;
  }
}
