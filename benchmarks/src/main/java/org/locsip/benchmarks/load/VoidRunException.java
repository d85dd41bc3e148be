package org.locsip.benchmarks.load;

/** Something that was expected did not come, or something else did. No figure counts then. */
final class VoidRunException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  VoidRunException(String why) {
    super(why);
  }
}
