package org.locsip.cli.common;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.locsip.location.xml.Encodings;

/** Users' text, on its way in and out. */
public final class Text {
  private Text() {}

  /** Reads UTF-8, or what a byte order mark names. See {@link #isDamaged}. */
  public static String decode(byte[] bytes) {
    String text = new String(bytes, Encodings.ofByteOrderMark(bytes).orElse(UTF_8));
    return text.startsWith("\uFEFF") ? text.substring(1) : text;
  }

  /**
   * Whether this part of a decoded text was in some other encoding. NULs are from unmarked UTF-16.
   */
  public static boolean isDamaged(String decoded) {
    return decoded.contains("\uFFFD") || decoded.contains("\0");
  }

  /** One line, with nothing in it that a terminal would obey. */
  public static String oneLine(String text) {
    return text.replaceAll("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]+", " ").strip();
  }
}
