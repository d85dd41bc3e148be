package org.locsip.cli.boot;

/** Why the server cannot start, in one line for the operator. */
final class CannotStart extends Exception {
  private static final long serialVersionUID = 1L;

  CannotStart(String line) {
    super(line);
  }
}
