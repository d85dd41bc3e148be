package org.locsip.xdms.store;

import java.io.IOException;
import java.sql.SQLException;

/** The database cannot be used. The message is one line. */
public final class StorageException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  StorageException(String message) {
    super(message);
  }

  StorageException(String problem, Exception cause) {
    super(problem + ": " + firstLine(cause), cause);
  }

  /** The driver's own words, rather than those of the pool or of Flyway around them. */
  private static String firstLine(Throwable failure) {
    Throwable cause = failure.getCause();
    if (cause instanceof SQLException) {
      return firstLine(cause);
    }
    return failure instanceof IOException
        ? failure.toString()
        : String.valueOf(failure.getMessage()).strip().lines().findFirst().orElse("");
  }
}
