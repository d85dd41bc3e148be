package org.locsip.policy.edit;

import static org.locsip.policy.RuleNamespaces.COMMON;

import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.List;
import org.locsip.location.xml.Dom;
import org.locsip.policy.Pause;
import org.w3c.dom.Element;

/**
 * Edits the periods of a pause rule. Past ones stay, as they hide the fixes that were taken then.
 */
record PauseRule(Element validity) {
  private static final String OPEN_END = Pause.OPEN_END.toString();
  private static final int MAX_PERIODS = 32;

  void begin(Instant now) {
    List<Element> bounds = Dom.children(validity);
    if (!bounds.isEmpty() && isAfter(bounds.get(bounds.size() - 1), now)) {
      Element from = bounds.get(bounds.size() - 2);
      if (isAfter(from, now)) {
        from.setTextContent(text(now));
      }
      bounds.get(bounds.size() - 1).setTextContent(OPEN_END);
      return;
    }
    if (bounds.size() >= 2 * MAX_PERIODS) {
      // The two oldest become one, which hides more and never less.
      RulesDom.remove(bounds.get(1));
      RulesDom.remove(bounds.get(2));
    }
    RulesDom.append(validity, COMMON, "from").setTextContent(text(now));
    RulesDom.append(validity, COMMON, "until").setTextContent(OPEN_END);
  }

  void end(Instant now) {
    Dom.children(validity, COMMON, "until").stream()
        .filter(until -> isAfter(until, now))
        .forEach(until -> until.setTextContent(text(now)));
  }

  /** Such as {@code since 2030-06-01T12:00:00Z}. */
  String describeLast() {
    List<String> bounds =
        Dom.children(validity).stream().map(bound -> bound.getTextContent().strip()).toList();
    String from = bounds.get(bounds.size() - 2);
    String until = bounds.get(bounds.size() - 1);
    return until.equals(OPEN_END) ? "since " + from : "from " + from + " until " + until;
  }

  private static boolean isAfter(Element bound, Instant now) {
    try {
      return OffsetDateTime.parse(bound.getTextContent().strip()).toInstant().isAfter(now);
    } catch (DateTimeParseException e) {
      return false;
    }
  }

  private static String text(Instant time) {
    return time.truncatedTo(ChronoUnit.MILLIS).toString();
  }
}
