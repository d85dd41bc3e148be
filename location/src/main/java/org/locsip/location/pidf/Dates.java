package org.locsip.location.pidf;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.XmlNode.Element;

/** Reads {@code xs:dateTime} and its near misses, and writes it. */
final class Dates {

  /** The years that every reader of RFC 3339 takes. */
  static final Instant FIRST = Instant.parse("0001-01-01T00:00:00Z");

  static final Instant LAST = Instant.parse("9999-12-31T23:59:59Z");

  private static final Pattern DATE_TIME =
      Pattern.compile(
          "(?<year>\\d{4,8})-(?<month>\\d\\d?)-(?<day>\\d\\d?)"
              + "(?:[T ](?<hour>\\d\\d?):(?<minute>[0-5]\\d)"
              + "(?::(?<second>[0-5]\\d|60)(?:[.,](?<fraction>\\d{1,9})\\d*+)?)?)?"
              + " ?(?:Z|UTC|GMT)?(?:(?<offset>[-+]\\d\\d(?::?\\d\\d)?)Z?)?",
          Pattern.CASE_INSENSITIVE);

  private Dates() {}

  /** A time without a zone is taken as UTC, and a date alone as its first moment. */
  static Instant read(Element element) throws InvalidDocumentException {
    Matcher date = DATE_TIME.matcher(Lexical.token(element.text()));
    if (!date.matches()) {
      throw malformed(element);
    }
    int seconds = field(date, "hour") * 3600 + field(date, "minute") * 60 + field(date, "second");
    if (seconds > 24 * 3600) {
      throw malformed(element);
    }
    String fraction = date.group("fraction");
    String offset = date.group("offset");
    try {
      return clamp(
          LocalDate.of(field(date, "year"), field(date, "month"), field(date, "day"))
              .atStartOfDay()
              .toInstant(offset == null ? ZoneOffset.UTC : ZoneOffset.of(offset))
              .plusSeconds(seconds)
              .plusNanos(fraction == null ? 0 : Integer.parseInt(fraction + "00000000", 0, 9, 10)));
    } catch (DateTimeException e) {
      throw malformed(element);
    }
  }

  static String write(Instant time) {
    return clamp(time).toString();
  }

  private static Instant clamp(Instant time) {
    return time.isBefore(FIRST) ? FIRST : time.isAfter(LAST) ? LAST : time;
  }

  private static int field(Matcher date, String name) {
    String digits = date.group(name);
    return digits == null ? 0 : Integer.parseInt(digits);
  }

  private static InvalidDocumentException malformed(Element element) {
    return PidfElements.invalid(element, "must be a date and time such as 2030-01-31T12:00:00Z");
  }
}
