package org.locsip.sip.message;

import java.util.Map;

/** Ends the reading of a request. The cause goes to the sender in a Warning header. */
public final class SipRefusal extends Exception {
  private static final long serialVersionUID = 1L;

  private final int status;
  private final transient Map<String, String> headers;

  public SipRefusal(int status, String cause) {
    this(status, cause, Map.of());
  }

  /** With the headers that this status requires, such as Accept for 415. */
  public SipRefusal(int status, String cause, Map<String, String> headers) {
    super(cause, null, false, false);
    this.status = status;
    this.headers = headers;
  }

  public int status() {
    return status;
  }

  public Map<String, String> headers() {
    return headers;
  }
}
