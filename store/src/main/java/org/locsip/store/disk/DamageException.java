package org.locsip.store.disk;

import java.io.IOException;
import java.nio.file.Path;

/** Stored data is not what was written. The message is one line, and names the file. */
public final class DamageException extends IOException {
  private static final long serialVersionUID = 1L;

  public DamageException(Path file, String how) {
    super(file + " is damaged: " + how);
  }

  /** The same with the next step for the operator of a single server. */
  public IOException withAdvice() {
    return new IOException(
        getMessage() + ". It is kept as it is: run locsip repair, or restore a backup");
  }
}
