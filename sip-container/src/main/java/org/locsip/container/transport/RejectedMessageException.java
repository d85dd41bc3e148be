package org.locsip.container.transport;

/** Why a message is rejected before it reaches the servlet. */
public final class RejectedMessageException extends Exception {
  private static final long serialVersionUID = 1L;

  private final int status;

  public RejectedMessageException(int status, String cause) {
    super(cause, null, false, false);
    this.status = status;
  }

  public int status() {
    return status;
  }
}
