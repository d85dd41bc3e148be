package org.locsip.xcap;

import java.io.IOException;

/** A request that a server refused, or that got no usable answer. */
public final class XcapException extends IOException {
  private static final long serialVersionUID = 1L;

  private final int status;

  XcapException(int status, String message) {
    super(message);
    this.status = status;
  }

  XcapException(String message, Throwable cause) {
    super(message, cause);
    this.status = 0;
  }

  /** The HTTP or SIP status of a refusal, or 0 if there was none. */
  public int status() {
    return status;
  }
}
