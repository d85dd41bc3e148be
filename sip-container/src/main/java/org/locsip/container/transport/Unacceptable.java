package org.locsip.container.transport;

/** Why a message is turned away before it gets a transaction. */
final class Unacceptable extends Exception {
  private static final long serialVersionUID = 1L;

  final int status;

  Unacceptable(int status, String cause) {
    super(cause, null, false, false);
    this.status = status;
  }
}
