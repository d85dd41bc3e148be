package org.locsip.accounts;

import java.io.IOException;

/** The server cannot read its database, so it may have missed a removal. The sender may retry. */
public final class StaleCacheException extends IOException {
  private static final long serialVersionUID = 1L;

  StaleCacheException(String table) {
    super("the database of the " + table + " cannot be read just now");
  }
}
