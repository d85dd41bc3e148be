package org.locsip.container.transport;

/** The value of a Warning header that names why a request was refused (RFC 3261 20.43). */
public final class WarningHeader {
  private static final int MAX_LENGTH = 300;

  private WarningHeader() {}

  /** The text of a Warning header's value. */
  public static String causeIn(String warning) {
    return warning.replaceFirst("^\\d+ \\S+ \"(.*)\"$", "$1");
  }

  /** The cause may quote the sender's own text, so nothing in it can end the header. */
  public static String of(String cause) {
    String text =
        cause
            .codePoints()
            .limit(MAX_LENGTH)
            .collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
            .toString();
    return "399 locsip \""
        + text.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]+", " ").replace('"', '\'').replace("\\", "\\\\")
        + "\"";
  }
}
