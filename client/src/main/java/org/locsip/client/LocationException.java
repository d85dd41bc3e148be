package org.locsip.client;

import java.io.IOException;

/** A request that was refused, or got no usable answer. The message says why, in one line. */
public final class LocationException extends IOException {
  private static final long serialVersionUID = 1L;

  /** The SIP status, or 0. */
  private final int status;

  LocationException(int status, String message) {
    super(message);
    this.status = status;
  }

  /**
   * Returns the SIP status of the refusal, or 0 if there was none. 403 usually means that the
   * Target's rules do not admit the watcher, and 488 that a filter or QoS cannot be honoured.
   */
  public int status() {
    return status;
  }
}
