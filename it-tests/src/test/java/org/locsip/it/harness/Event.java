package org.locsip.it.harness;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.w3c.dom.Element;

/**
 * A numbered event, from a NOTIFY's {@code Locsip-Event} or from an instance in its list.
 *
 * @param series what its number counts in: the member and instance of a list, and else empty
 * @param gap how many events before it were lost
 * @param crossings the rest of its text, such as {@code enter=1;time=…}
 * @param document the PIDF that came with it, or empty
 */
public record Event(String series, long number, long gap, String crossings, String document) {
  private static final Pattern TEXT = Pattern.compile("(\\d+)(?:;gap=(\\d+))?;?(.*)");

  public static List<Event> in(Message notify) {
    if (notify.header("Require") == null || notify.body().length == 0) {
      String text = notify.header("Locsip-Event");
      return text == null ? List.of() : List.of(parse("", text, notify.text()));
    }
    ListBody body = ListBody.of(notify);
    List<Event> events = new ArrayList<>();
    for (Element instance : body.elements("instance")) {
      String text = instance.getAttributeNS("urn:locsip:extensions:1", "event");
      if (!text.isEmpty()) {
        String member = ((Element) instance.getParentNode()).getAttribute("uri");
        String document = body.parts().getOrDefault(instance.getAttribute("cid"), "");
        events.add(parse(member + " " + instance.getAttribute("id"), text, document));
      }
    }
    return events;
  }

  private static Event parse(String series, String text, String document) {
    Matcher parts = TEXT.matcher(text);
    if (!parts.matches()) {
      throw new AssertionError("a malformed event: " + text);
    }
    long gap = parts.group(2) == null ? 0 : Long.parseLong(parts.group(2));
    return new Event(series, Long.parseLong(parts.group(1)), gap, parts.group(3), document);
  }

  /** As it was sent. */
  public String text() {
    return number + (gap == 0 ? "" : ";gap=" + gap) + (crossings.isEmpty() ? "" : ";" + crossings);
  }

  @Override
  public String toString() {
    return (series + " " + text()).strip();
  }
}
