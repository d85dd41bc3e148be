package org.locsip.enablers.http;

/** A question that got no usable answer. The message is logged, so it holds no coordinates. */
public final class NoAnswerException extends Exception {
  private static final long serialVersionUID = 1L;

  /** Whose fault it was. Each is an outcome in the metrics. */
  public enum Kind {
    /** The neighbour works, and has nothing about this Target. */
    UNKNOWN,
    /** It answered with an error. */
    ERROR,
    /** Its answer is malformed, impossible, or about somebody else. */
    INVALID,
    /** No whole answer came in time. */
    UNREACHABLE,
    /** It was not asked, because too many questions wait. */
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
