package org.locsip.fences;

import org.locsip.location.xml.InvalidDocumentException;

/** Fences that are refused for their number or size. */
public final class FenceLimitException extends InvalidDocumentException {

  private static final long serialVersionUID = 1L;

  private final boolean memoryFull;

  FenceLimitException(String message, boolean memoryFull) {
    super(message);
    this.memoryFull = memoryFull;
  }

  /** Whether they are within the limits, and may fit when the server has more memory free. */
  public boolean isMemoryFull() {
    return memoryFull;
  }
}
