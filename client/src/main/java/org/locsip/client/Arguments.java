package org.locsip.client;

import static org.locsip.location.xml.InvalidDocumentException.excerpt;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.XmlText;

/** Checks and writes the caller's values, so that in a header or in XML they stay values. */
final class Arguments {
  private static final Pattern URI = Pattern.compile("[\\w.~:/@!$&'()*+,;=%\\[\\]-]+");

  private Arguments() {}

  static String user(String uri) {
    if (!isUser(uri)) {
      throw new IllegalArgumentException(
          "'" + excerpt(uri) + "' is not a URI such as sip:alice@example.com or tel:+15550100");
    }
    return uri;
  }

  static boolean isUser(String uri) {
    return URI.matcher(uri).matches() && Users.ALL_LOCAL.parse(uri).isPresent();
  }

  /** Whether a peer's URI is this user's, however it is spelt. */
  static boolean isSameUser(String user, @Nullable String other) {
    return other != null && Users.ALL_LOCAL.parse(user).equals(Users.ALL_LOCAL.parse(other));
  }

  /** A user as the element of a list or a range. */
  static String entry(String uri) {
    return "<entry" + XmlText.attribute("uri", user(uri)) + "/>";
  }

  /** For element content, or an attribute in double quotes. */
  static String xml(String text) {
    if (!XmlText.withoutControls(text).equals(text)) {
      throw new IllegalArgumentException("'" + excerpt(text) + "' has a control character");
    }
    return XmlText.escape(text);
  }

  static String decimal(double number) {
    return BigDecimal.valueOf(number).stripTrailingZeros().toPlainString();
  }

  static String amount(String what, double number) {
    if (!(number >= 0 && Double.isFinite(number))) {
      throw new IllegalArgumentException(what + " must be finite and not negative");
    }
    return decimal(number);
  }

  /** Rounded up, and within what SIP headers hold. */
  static int seconds(String what, Duration time) {
    if (time.isNegative() || time.toSeconds() >= 999_999_999) {
      throw new IllegalArgumentException(what + " must be from 0 to 30 years");
    }
    return (int) time.toSeconds() + (time.toNanosPart() > 0 ? 1 : 0);
  }

  static Duration positive(String what, Duration time) {
    if (seconds(what, time) == 0) {
      throw new IllegalArgumentException(what + " must be above 0");
    }
    return time;
  }
}
