package org.locsip.location.pidf;

import static org.locsip.location.pidf.PidfElements.filledChild;
import static org.locsip.location.pidf.PidfElements.invalid;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Confidence;
import org.locsip.location.Confidence.Distribution;
import org.locsip.location.Motion;
import org.locsip.location.UsageRules;
import org.locsip.location.pidf.DetailScope.Detail;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.XmlNode.Element;

/** Reads the values that stand beside a location: confidence, motion and usage rules. */
final class DetailReader {

  private DetailReader() {}

  /** Null for {@code unknown}, and for 0 and 100, which equipment sends when it has no figure. */
  static @Nullable Confidence confidence(Element element) throws InvalidDocumentException {
    String text = Lexical.token(element.text());
    if (text.equalsIgnoreCase("unknown")) {
      return null;
    }
    double percent =
        Numbers.of(element, text.endsWith("%") ? text.substring(0, text.length() - 1) : text);
    if (percent < 0 || percent > 100) {
      throw invalid(element, "must be a percentage");
    }
    String pdf = Objects.requireNonNullElse(element.attribute("pdf"), "");
    Distribution distribution =
        switch (pdf.toLowerCase(Locale.ROOT)) {
          case "normal" -> Distribution.NORMAL;
          case "rectangular" -> Distribution.RECTANGULAR;
          default -> Distribution.UNKNOWN;
        };
    return percent == 0 || percent == 100 ? null : new Confidence(percent, distribution);
  }

  /** Null where the element has none of the three values of RFC 5962. */
  static @Nullable Motion motion(Element dynamic) throws InvalidDocumentException {
    Element speed = filledChild(dynamic, "speed");
    List<Double> heading = direction(filledChild(dynamic, "heading"));
    List<Double> orientation = direction(filledChild(dynamic, "orientation"));
    if (speed == null && heading.isEmpty() && orientation.isEmpty()) {
      return null;
    }
    try {
      return new Motion(
          speed == null ? null : Measures.metresPerSecond(speed), heading, orientation);
    } catch (IllegalArgumentException e) {
      throw invalid(dynamic, "is impossible: " + e.getMessage());
    }
  }

  private static List<Double> direction(@Nullable Element element) throws InvalidDocumentException {
    List<Double> angles = new ArrayList<>();
    if (element != null) {
      String text = element.text();
      boolean commaSeparates = text.contains(".") || text.contains(", ");
      for (String word : Numbers.words(text, commaSeparates ? ",;" : ";")) {
        angles.add(Numbers.of(element, word));
      }
    }
    return angles;
  }

  /** Merges the usage rules of two locations that become one fix: the stricter value wins. */
  static UsageRules usageRules(DetailScope first, DetailScope second)
      throws InvalidDocumentException {
    Boolean allowed = retransmission(first);
    Boolean alsoAllowed = retransmission(second);
    Instant expiry = expiry(first);
    Instant otherExpiry = expiry(second);
    if (expiry == null || (otherExpiry != null && otherExpiry.isBefore(expiry))) {
      expiry = otherExpiry;
    }
    Element ruleset = either(Detail.RULESET, first, second);
    Element note = either(Detail.NOTE_WELL, first, second);
    return new UsageRules(
        // Unstated means not allowed (RFC 4119 2.2.2).
        Objects.equals(allowed, alsoAllowed) ? allowed : Boolean.FALSE,
        expiry == null ? null : new UsageRules.Retention.Until(expiry),
        uri(ruleset),
        note == null || note.text().isEmpty()
            ? null
            : new UsageRules.Note(note.text(), Lexical.language(note.attribute("lang"))));
  }

  static @Nullable Element either(Detail detail, DetailScope first, DetailScope second) {
    Element element = first.find(detail);
    return element != null ? element : second.find(detail);
  }

  static @Nullable String uri(@Nullable Element element) {
    return element == null || element.text().isEmpty() ? null : Lexical.uri(element.text());
  }

  private static @Nullable Instant expiry(DetailScope scope) throws InvalidDocumentException {
    Element element = scope.find(Detail.RETENTION);
    return element == null ? null : Dates.read(element);
  }

  private static @Nullable Boolean retransmission(DetailScope scope)
      throws InvalidDocumentException {
    Element element = scope.find(Detail.RETRANSMISSION);
    if (element == null) {
      return null;
    }
    return switch (Lexical.token(element.text()).toLowerCase(Locale.ROOT)) {
      case "true", "yes", "1" -> true;
      case "false", "no", "0" -> false;
      default -> throw invalid(element, "must be true or false");
    };
  }
}
