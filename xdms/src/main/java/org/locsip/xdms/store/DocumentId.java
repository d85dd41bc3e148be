package org.locsip.xdms.store;

import org.locsip.location.identity.UserId;

/** A document in a user's home directory (RFC 4825 6.2). */
public record DocumentId(String auid, UserId owner, String name) {
  /** The most characters that the schema holds of an XUI or a name. */
  public static final int MAX_LENGTH = 255;
}
