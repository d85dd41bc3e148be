package org.locsip.enablers.http;

/** A query that got no usable answer. The message is logged, so it holds no coordinates. */
public final class NoAnswerException extends Exception {
  private static final long serialVersionUID = 1L;

  /** The cause. Each is an outcome in the metrics. */
  public enum Kind {
    /** The service works, and knows nothing about this Target. */
    UNKNOWN,
    /** It answered with an error. */
    ERROR,
    /** Its answer is malformed, impossible, or about somebody else. */
    INVALID,
    /** No whole answer came in time. */
    UNREACHABLE,
    /** It was not queried, because too many queries wait. */
    OVERLOADED
  }

  private final Kind kind;

  public NoAnswerException(Kind kind, String reason) {
    super(reason, null, false, false);
    this.kind = kind;
  }

  public Kind kind() {
    return kind;
  }
}
