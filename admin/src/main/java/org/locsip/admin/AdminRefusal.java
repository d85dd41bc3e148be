package org.locsip.admin;

/** Why a request has changed nothing, in one line for the operator. */
public final class AdminRefusal extends Exception {
  private static final long serialVersionUID = 1L;

  AdminRefusal(String line) {
    super(line);
  }
}
