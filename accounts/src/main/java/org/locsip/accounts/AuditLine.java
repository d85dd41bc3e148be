package org.locsip.accounts;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.util.List;
import java.util.regex.Pattern;
import org.locsip.location.identity.PercentEncoding;

/**
 * One line of the audit log: an event, then {@code name=value} fields. Spaces, line ends and other
 * invisible characters in a value are percent-encoded, so no value can forge a field or a line.
 */
public final class AuditLine {
  /** The logger that the server writes these lines to. */
  public static final String LOGGER = "org.locsip.audit";

  private static final Pattern INVISIBLE = Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Z}]");

  private final StringBuilder text;

  public AuditLine(String event) {
    text = new StringBuilder(event);
  }

  /** A user's free text, such as a rule's id, with its punctuation encoded as well. */
  public static String encode(String freeText) {
    return URLEncoder.encode(freeText, UTF_8);
  }

  public AuditLine with(String name, Object value) {
    String visible =
        INVISIBLE
            .matcher(value.toString())
            .replaceAll(found -> PercentEncoding.encode(found.group()));
    text.append(' ').append(name).append('=').append(visible);
    return this;
  }

  /** The values with {@code |} between them, or {@code -} for none. */
  public AuditLine withAll(String name, List<String> values) {
    return with(name, values.isEmpty() ? "-" : String.join("|", values));
  }

  @Override
  public String toString() {
    return text.toString();
  }
}
